import type { Block } from '../../../bindings/block.js';
import { symmetricEigen } from '../../../bindings/factorizations.js';
import { gramTile } from '../../../bindings/gram.js';
import { multiply, transpose } from '../../../bindings/products.js';
import {
  addScaled,
  columnSums,
  dot,
  gatherColumns,
  multiplyEntries,
  multiplyRows,
  rowSums,
  scale,
  scaleRows,
} from '../../../bindings/vector.js';
import { allocate, clone, identity, loadVector, scope } from '../../../bindings/workspace.js';
import { reporter } from '../../core/diagnostics.js';
import { pickRules, readOptions, type Rules } from '../../core/options.js';
import { Random } from '../../core/random.js';
import { readPaired, requireVariation, type TableInput, type Variables } from '../../core/variables.js';
import { medianDistance } from '../../numerics/kernel/kernels.js';
import { spectrumOf } from '../../numerics/kernel/spectrum.js';
import { projectAway } from '../../numerics/orthogonal.js';
import { type Design, type Fit, fitRatio, type Side } from '../lsmi/model.js';
import { chooseCentres, tableSide } from '../lsmi/sides.js';
import { crossValidate, RIDGES } from '../lsmi/tuning.js';
import { type LSDROptions, lsdrRules } from './lsdr.js';
import {
  encodeInputs,
  type Found,
  LEAST_ROWS,
  requireDimension,
  shuffledRows,
  type SupervisedProjection,
  supervisedProjection,
} from './supervised.js';

export type SCAOptions = Pick<
  LSDROptions,
  'components' | 'kernel' | 'centres' | 'maxIterations' | 'tolerance' | 'seed' | 'onProgress'
>;

export const scaRules: Rules<SCAOptions> = pickRules(lsdrRules, [
  'components',
  'kernel',
  'centres',
  'maxIterations',
  'tolerance',
  'seed',
  'onProgress',
]);

const RETUNE_EVERY = 6;

/** max(0, 1 − ‖z − z′‖²/2σ²), which is quadratic in the projection wherever it is positive. */
export function truncatedSide(points: Block, bandwidths: readonly number[]): Side {
  return {
    points,
    bandwidths,
    tile: (bandwidth, a, b) => gramTile({ kind: 'truncated', factor: 0.5 / bandwidth ** 2 }, a, b),
  };
}

/**
 * M = Σ C_il·(x_i − x_l)(x_i − x_l)ᵀ, with C_il = θ_l·L_il/n for the pairs of a row and a centre that the kernel
 * reaches. With those pairs fixed, LSMI is (ΣC − tr(U·M·Uᵀ)/2σ² − 1)/2.
 */
export function pairScatter(
  x: Block,
  z: Block,
  bandwidth: number,
  { theta, factors }: Fit,
  design: Design,
): { scatter: Block; c: Block } {
  const reached = gramTile({ kind: 'ball', factor: 0.5 / bandwidth ** 2 }, gatherColumns(z, design.centres), z);
  const c = scale(scaleRows(multiplyEntries(reached, factors[1].kernel), theta.read()), 1 / x.cols);
  const atCentres = gatherColumns(x, design.centres);
  const mixed = multiply(multiply(atCentres, c), x.T);
  const scatter = multiply(multiplyRows(clone(x), columnSums(c)), x.T);
  multiply(multiplyRows(clone(atCentres), loadVector(rowSums(c))), atCentres.T, { into: scatter, beta: 1 });
  return { scatter: addScaled(addScaled(scatter, -1, mixed), -1, transpose(mixed)), c };
}

export function fitSCA(
  caller: string,
  [inputs, outputs]: readonly Variables[],
  options: SCAOptions,
): SupervisedProjection {
  const { centres = 200, maxIterations = 30, tolerance = 1e-3 } = options;
  const random = new Random(options.seed);
  const order = shuffledRows(caller, inputs, centres, random);
  return scope(() => {
    const { encoding, points } = encodeInputs(inputs, order);
    const y = tableSide(requireVariation(outputs), order, { kernel: options.kernel, bandwidths: [0.25, 0.5, 1] });
    // Directions of little variance would make M small whatever y is, so the inputs are whitened.
    const { basis, fromFeatures } = spectrumOf(points);
    const x = scale(basis, Math.sqrt(basis.cols));
    const size = Math.min(x.rows, requireDimension(caller, options.components ?? 1, encoding));
    const design: Design = { ...chooseCentres([y], centres), penalty: 'identity', estimate: 'plain' };

    /** Tunes at U, unless it is given a tuning to keep, and writes the next U. */
    const pass = (u: Block, next: Block, kept?: Found): Found =>
      scope(() => {
        const z = multiply(u, x);
        const median = medianDistance(z, new Random(options.seed));
        const widths = [0.25, 0.5, 0.75, 1].map((share) => share * median);
        const sides = [truncatedSide(z, widths), y].map((side, k) =>
          kept ? { ...side, bandwidths: [kept.bandwidths[k]] } : side,
        );
        const tuned = crossValidate(sides, kept ? [kept.ridge] : RIDGES, design, true);
        const fit = fitRatio(sides, tuned, design);
        next.assign(
          symmetricEigen(pairScatter(x, z, tuned.bandwidths[0], fit, design).scatter).vectors.rowRange(0, size),
        );
        return { ...tuned, dependence: fit.value, converged: false, iterations: 0 };
      });

    const [u, next, best] = [0, 1, 2].map(() => allocate(size, x.rows));
    let found = { ...pass(identity(x.rows), u), score: Infinity };
    let last: Found | undefined;
    let [converged, iterations] = [false, 0];
    while (!converged && iterations < maxIterations) {
      reporter(options)('SCA', iterations++, maxIterations);
      const here = pass(u, next, iterations % RETUNE_EVERY === 1 ? undefined : last);
      last = here;
      // Passes need not improve, so the best one is kept.
      const improved = here.score < found.score;
      if (improved) {
        found = here;
        best.assign(u);
      }
      converged = scope(() => {
        const moved = projectAway(clone(next), u);
        return dot(moved, moved) < tolerance ** 2 || (!improved && here.score < found.score + tolerance);
      });
      u.assign(next);
    }
    return supervisedProjection('sca', encoding, multiply(best, fromFeatures, { alpha: Math.sqrt(x.cols) }), {
      ...found,
      converged,
      iterations,
    });
  });
}

/**
 * Sufficient component analysis: LSDR's problem by repeated eigenvectors, with no gradient and no restarts.
 * `components` defaults to 1 and `centres` to 200. It stops when the subspace or the score
 * has settled to `tolerance` (default 1e-3), or after `maxIterations` (default 30).
 *
 * @example
 * const reduced = sca(X, y).transform(X);
 */
export function sca(X: TableInput, y: TableInput, options?: SCAOptions): SupervisedProjection {
  const chosen = readOptions('sca', options, scaRules);
  return fitSCA('sca', readPaired('sca', { X, y }, LEAST_ROWS), chosen);
}
