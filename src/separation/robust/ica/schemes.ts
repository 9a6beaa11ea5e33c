// The forms of FastICA after β-whitening.

import type { Block } from '../../../../bindings/block.js';
import { clamp } from '../../../../bindings/entrywise.js';
import { choleskyInPlace, solveTriangularInPlace } from '../../../../bindings/factorizations.js';
import { multiply, multiplyInPlace, transpose } from '../../../../bindings/products.js';
import { elementary, gatherColumns, shiftScale, sum } from '../../../../bindings/vector.js';
import { allocate, clone, identity, scope, zeros } from '../../../../bindings/workspace.js';
import { range, sumOf } from '../../../core/lists.js';
import type { Random } from '../../../core/random.js';
import { deviations } from '../../../numerics/gaussians.js';
import { normalizeRows, orthogonalize } from '../../../numerics/orthogonal.js';
import { weightedProducts } from '../../../numerics/weighted.js';
import { iterateDeflation, iterateSymmetric, type IterationSettings, type Outcome } from '../../fastica/fixed-point.js';
import { blendedPass, dualPass, type Pass, weightedPass } from './contrasts.js';

/** An outlier whose cosine with a row is below this lies at right angles to it. */
const RIGHT_ANGLE = 0.1;

/** Signals whose weighted mean is 0 and whose weighted covariance is I. */
export interface WeightedWhite {
  readonly u: Block;
  /** u = whitener·(points − their weighted mean). */
  readonly whitener: Block;
  /** The transposed inverse of the whitener. */
  readonly loadings: Block;
  readonly logWeights: Block;
}

export function whitenWeighted(points: Block, weights: Block): WeightedWhite | undefined {
  const shares = shiftScale(weights, 0, 1 / sum(weights), allocate(1, weights.cols));
  const u = deviations(points, multiply(shares, points.T).read());
  const loadings = weightedProducts(u, shares);
  if (choleskyInPlace(loadings) !== undefined) return undefined;
  const whitener = solveTriangularInPlace(loadings.T, 'upper', identity(u.rows));
  const logWeights = clamp(elementary('log', weights, shares), -1000);
  return { u: multiplyInPlace(whitener, u), whitener, loadings, logWeights };
}

export interface SchemeSettings extends IterationSettings {
  readonly deflation: boolean;
}

function run(w: Block, z: Block, pass: Pass, settings: SchemeSettings): Outcome {
  const functions = range(w.rows).map(() => 'gauss' as const);
  return settings.deflation
    ? iterateDeflation(w, z, functions, { ...settings, pass })
    : iterateSymmetric(w, z, { functions }, { ...settings, pass });
}

/** Moves a random W most of the way on a sample, where the first iterations cost a fraction of a pass. */
export function approachOnSample(w: Block, { u, logWeights }: WeightedWhite, random: Random): void {
  const size = Math.max(4096, 256 * u.rows);
  if (u.cols < 4 * size) return;
  scope(() => {
    const rows = random.spreadSample(u.cols, size);
    const sample = whitenWeighted(gatherColumns(u, rows), elementary('exp', gatherColumns(logWeights, rows)));
    if (sample === undefined) return;
    const settings = { maxIterations: 24, tolerance: u.rows / size, deflation: false, onIteration: () => undefined };
    weightedFit(w, sample, settings);
    orthogonalize(w.assign(multiply(w, sample.whitener)));
  });
}

/** The Gaussian weight is a product over the sources, so they stay independent under it. */
export function weightedFit(w: Block, { u, logWeights }: WeightedWhite, settings: SchemeSettings): Outcome {
  return run(w, u, weightedPass(logWeights), settings);
}

/** Tables A.1 and A.2 of the thesis: the outliers stay in the sums. */
export function plainFit(w: Block, z: Block, settings: SchemeSettings): Outcome {
  return run(w, z, weightedPass(zeros(1, z.cols)), settings);
}

export function blendedFit(w: Block, z: Block, alpha: number, settings: SchemeSettings): Outcome {
  return run(w, z, blendedPass(z, alpha), settings);
}

/** Without a stated kind of source, both rules are run and the less Gaussian result is kept. */
export function dualFit(w: Block, z: Block, superGaussian: boolean | undefined, settings: SchemeSettings): Outcome {
  const fits = (superGaussian === undefined ? [false, true] : [superGaussian]).map((kind) => {
    const rows = clone(w);
    const outcome = run(rows, z, dualPass(z, kind), settings);
    const { alphas } = plainFit(clone(rows), z, { ...settings, deflation: false, maxIterations: 1 });
    return { rows, outcome, departure: sumOf(alphas.map(Math.abs)) };
  });
  const best = fits.reduce((a, b) => (b.departure > a.departure ? b : a));
  w.assign(best.rows);
  return best.outcome;
}

/** Rule 7.15: a row of the plain fit with an outlier at right angles to it is refined by the dual rule. */
export function switchingFit(w: Block, z: Block, outliers: readonly number[], settings: SchemeSettings): Outcome {
  const first = plainFit(w, z, settings);
  if (outliers.length === 0) return first;
  const directions = transpose(gatherColumns(z, outliers));
  normalizeRows(directions);
  const cosines = multiply(w, directions.T);
  const refined = range(w.rows)
    .filter((i) => cosines.view(i).some((cosine) => Math.abs(cosine) < RIGHT_ANGLE))
    .map((i) => scope(() => run(w.row(i), z, dualPass(z, first.alphas[i] > 0), { ...settings, deflation: false })));
  orthogonalize(w);
  return {
    ...first,
    converged: [first, ...refined].every(({ converged }) => converged),
    iterations: first.iterations + Math.max(0, ...refined.map(({ iterations }) => iterations)),
  };
}
