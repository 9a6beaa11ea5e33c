import { requireMemory, scope } from '../../../bindings/workspace.js';
import type { Reporter } from '../../core/diagnostics.js';
import { count, MercerError } from '../../core/errors.js';
import { argMin } from '../../core/lists.js';
import { inUnitsOf, type KernelSum } from '../../models/ratio/forms.js';
import { pointsAsRows, type TwoSamples } from '../points.js';
import { crossValidatedLosses, leaveOneOutLosses } from './selection.js';
import { coefficientsFor, type Design, gatherSums, lossesOf, TILE } from './system.js';

export interface LeastSquaresFit {
  readonly form: KernelSum;
  readonly regularization: number;
  /** For each bandwidth (outer) and ridge (inner). */
  readonly heldOutLosses: Float64Array;
  readonly heldOutLoss: number;
  readonly loss: number;
  readonly numeratorMean: number;
}

/**
 * Tunes and fits uLSIF on shuffled points, in any units.
 *
 * @param folds For cross-validation. Without it, rows are left out one at a time.
 * @param caution Imaginary denominator rows at each candidate's highest point.
 */
export function fitLeastSquares(
  caller: string,
  given: TwoSamples,
  wanted: Design,
  report: Reporter,
  folds?: number,
  caution = 1,
): LeastSquaresFit {
  const { centres, bandwidths, ridges } = wanted;
  const [n, m] = [given.numerator.cols, given.denominator.cols];
  requireMemory(
    centres.cols * ((4 * bandwidths.length + 4) * centres.cols + 8 * TILE) + centres.rows * (n + m),
    `${caller} with ${count(centres.cols, 'centre')}`,
    'Use fewer centres or rows',
  );
  return scope(() => {
    const [unit] = bandwidths;
    const samples = { numerator: inUnitsOf(unit, given.numerator), denominator: inUnitsOf(unit, given.denominator) };
    const design = {
      ...wanted,
      centres: inUnitsOf(unit, centres),
      bandwidths: bandwidths.map((width) => width / unit),
    };
    const sums = gatherSums(design, samples);
    const heldOut =
      folds === undefined
        ? leaveOneOutLosses(design, sums, samples, report)
        : crossValidatedLosses(design, sums, samples, folds, report);
    const finite = (loss: number): number => (Number.isFinite(loss) ? loss : Number.MAX_VALUE);
    const heldOutLosses = heldOut.losses.map(finite);
    // A spike on a few numerator rows costs nothing where the denominator happens to have none. So it is charged as if it had.
    const chargeOf = (k: number): number => (caution * (1 - design.alpha) * heldOut.peaks[k] ** 2) / (2 * m);
    const best = argMin(heldOutLosses.map((loss, k) => finite(loss + chargeOf(k))));
    const [s, regularization] = [Math.floor(best / ridges.length), ridges[best % ridges.length]];
    const theta = coefficientsFor(design, sums[s], regularization, n, m);
    const { losses, means } = theta
      ? lossesOf({ ...design, bandwidths: [design.bandwidths[s]] }, [theta], samples)
      : { losses: [NaN], means: [] };
    if (!theta || !Number.isFinite(losses[0]))
      throw new MercerError('degenerate-data', `${caller}: the system is singular. Use a larger regularization.`);
    return {
      form: { type: 'kernels', bandwidth: bandwidths[s], centres: pointsAsRows(centres), coefficients: theta.read() },
      regularization,
      heldOutLosses,
      heldOutLoss: heldOutLosses[best],
      loss: losses[0],
      numeratorMean: means[0],
    };
  });
}
