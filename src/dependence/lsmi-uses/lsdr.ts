import type { Block } from '../../../bindings/block.js';
import { symmetricEigen } from '../../../bindings/factorizations.js';
import { multiply, multiplyByOwnTranspose, multiplyInPlace } from '../../../bindings/products.js';
import { addScaled, gatherRows, multiplyRows, scaleRows } from '../../../bindings/vector.js';
import { allocate, clone, scope, zeros } from '../../../bindings/workspace.js';
import { reporter } from '../../core/diagnostics.js';
import { range } from '../../core/lists.js';
import { flag, oneOf, readOptions, type Rules, wholeNumber } from '../../core/options.js';
import { Random } from '../../core/random.js';
import { pickRows, readPaired, requireVariation, type TableInput, type Variables } from '../../core/variables.js';
import { kernelRule } from '../../numerics/kernel/kernels.js';
import { bestOf } from '../../numerics/optimize/restarts.js';
import { followGeodesic, orthonormalizeRows, projectAway, randomOrthogonal } from '../../numerics/orthogonal.js';
import { smoothFunctions } from '../independence/scales.js';
import { type Ascent, type AscentOptions, ascentRules, climb, type Landscape } from '../lsmi/ascent.js';
import { gaussianSide, type Side } from '../lsmi/model.js';
import { chooseCentres, LSMI_KERNEL_NAMES, type LSMIKernel, tableSide } from '../lsmi/sides.js';
import {
  encodeInputs,
  LEAST_ROWS,
  requireDimension,
  shuffledRows,
  type SupervisedProjection,
  supervisedProjection,
} from './supervised.js';

export interface LSDROptions extends AscentOptions {
  /** The dimension to reduce to. Default: it grows from 1, up to 4, while cross-validation improves by a standard error. */
  readonly components?: number;
  /** The kernel on y. Default: `'delta'` for labels or class codes, otherwise `'gaussian'`. */
  readonly kernel?: LSMIKernel;
  /** Give each numeric column unit variance. Otherwise all share one scale, as in the paper. Default: true. */
  readonly standardize?: boolean;
  /** Step along the `'geodesic'`, or along the straight line and then back by Gram–Schmidt. Default: `'geodesic'`. */
  readonly step?: 'geodesic' | 'projected';
}

export const lsdrRules: Rules<LSDROptions> = {
  components: wholeNumber(1),
  kernel: kernelRule(LSMI_KERNEL_NAMES),
  standardize: flag,
  step: oneOf(['geodesic', 'projected']),
  ...ascentRules,
};

export const SUBSPACE_RIDGES = [0.003, 0.03, 0.3];
/** Starts are compared on this many rows, and only the best goes on with all. */
const SEARCH_ROWS = 600;

export function subspaceBandwidths(components: number): number[] {
  return components >= 3 ? [0.25, 0.5, 1, 2] : [0.25, 0.5, 1];
}

/** The dual value with the Gram penalty (Suzuki and Sugiyama, equation 6), as a function of the span of W. */
export function lsdrLandscape(
  x: Block,
  y: Side,
  components: number,
  centres: Pick<Landscape['design'], 'centres' | 'classes'>,
  step: LSDROptions['step'],
): Landscape {
  return {
    direction: 1,
    design: { ...centres, penalty: 'gram', estimate: 'dual' },
    ridges: SUBSPACE_RIDGES,
    moving: [0],
    sidesAt: (w) => [gaussianSide(multiply(w, x), subspaceBandwidths(components)), y],
    pullBack: (w, [gradient]) => projectAway(multiply(gradient, x.T), w).read(),
    move: (w, entries) =>
      scope(() => {
        const direction = allocate(w.rows, w.cols).write(entries);
        if (step === 'projected') orthonormalizeRows(addScaled(w, 1, direction));
        else followGeodesic(w, direction);
      }),
  };
}

/**
 * The directions along which smooth functions of y change the mean or the spread of x most, as in sliced inverse
 * regression. With many columns a random start sees no slope at all.
 */
function momentDirections(x: Block, y: Variables): Block {
  const total = zeros(x.rows, x.rows);
  scope(() => {
    const { features } = smoothFunctions(y);
    for (let k = 0; k < Math.min(4, features.rows); k++) {
      scope(() => {
        const weighted = multiplyRows(clone(x), features.row(k));
        multiplyByOwnTranspose(multiply(x, features.row(k).T, { alpha: 1 / x.cols }), { into: total, beta: 1 });
        // The noise in a spread grows with the number of columns, and that in a mean does not.
        multiplyByOwnTranspose(multiply(weighted, x.T, { alpha: 1 / x.cols }), {
          into: total,
          alpha: Math.min(0.5, (0.1 * x.cols) / x.rows ** 2),
          beta: 1,
        });
      });
    }
  });
  return gatherRows(symmetricEigen(total).vectors, range(x.rows).reverse());
}

/**
 * Rewrites x on the orthonormal `axes`, each turned to face the first point. Random starts and the cap on a step are
 * stated in coordinates, so only on axes that come from the data does the answer turn with the inputs.
 */
function turnOnto(axes: Block, x: Block): void {
  const signs = scope(() => multiply(axes, x.columnRange(0, 1)).read()).map((along) => (along < 0 ? -1 : 1));
  multiplyInPlace(scaleRows(axes, signs), x);
}

/** LSMI sees only the span of W. Within it, these axes give uncorrelated components, the widest first. */
function decorrelated(w: Block, x: Block): Block {
  const { vectors } = symmetricEigen(multiplyByOwnTranspose(multiply(w, x)));
  return multiply(gatherRows(vectors, range(w.rows).reverse()), w);
}

export function fitLSDR(
  caller: string,
  [inputs, outputs]: readonly Variables[],
  options: LSDROptions,
): SupervisedProjection {
  const { centres = 100, restarts = 9, kernel } = options;
  const random = new Random(options.seed);
  const order = shuffledRows(caller, inputs, centres, random);
  return scope(() => {
    const { encoding, points: x } = encodeInputs(inputs, order, options.standardize);
    requireVariation(outputs);
    const informed =
      kernel === 'precomputed' ? randomOrthogonal(x.rows, random) : momentDirections(x, pickRows(outputs, order));
    turnOnto(informed, x);
    const leading = (size: number): Block => allocate(size, x.rows).fillWith((i, j) => Number(i === j));
    const searchRows = Math.min(x.cols, Math.max(SEARCH_ROWS, 20 * x.rows));

    const fit = (w: Block): Ascent => {
      const y = tableSide(outputs, order, { kernel, bandwidths: subspaceBandwidths(w.rows) });
      const sampled = { ...y, points: y.points.columnRange(0, searchRows) };
      const chosen = chooseCentres([sampled], centres);
      const search = lsdrLandscape(x.columnRange(0, searchRows), sampled, w.rows, chosen, options.step);
      const opening = { bandwidths: [1, y.bandwidths[Math.min(2, y.bandwidths.length - 1)]], ridge: 0.03 };
      const report = (run: number) => () => reporter(options)(`LSDR in ${String(w.rows)}D`, run, restarts + 1);
      const best = bestOf(
        w,
        restarts,
        () => randomOrthogonal(x.rows, random, w.rows),
        (start, run) => {
          const found = climb(start, search, options, report(run), opening);
          return { ...found, value: found.score };
        },
      );
      return searchRows === x.cols
        ? best
        : climb(w, lsdrLandscape(x, y, w.rows, chosen, options.step), options, report(restarts + 1));
    };

    let w = leading(requireDimension(caller, options.components ?? 1, encoding));
    let found = scope(() => fit(w));
    const scoresByDimension = [found.score];
    while (options.components === undefined && w.rows < Math.min(4, x.rows)) {
      const wider = leading(w.rows + 1);
      const rival = scope(() => fit(wider));
      scoresByDimension.push(rival.score);
      if (rival.score > found.score - rival.standardError) break;
      [w, found] = [wider, rival];
    }
    return supervisedProjection(
      'lsdr',
      encoding,
      multiply(decorrelated(w, x), informed),
      options.components ? found : { ...found, scoresByDimension },
    );
  });
}

/**
 * Least-squares dimension reduction: the few linear combinations of X that keep all it tells about y, even through
 * symmetric effects or the noise level. It takes the best of 1 + `restarts` (default 9) starts, on at most 10,000 rows.
 *
 * After Suzuki and Sugiyama, "Sufficient Dimension Reduction via Squared-loss Mutual Information Estimation".
 *
 * @example
 * const reduced = lsdr(X, y, { components: 2 }).transform(X);
 */
export function lsdr(X: TableInput, y: TableInput, options?: LSDROptions): SupervisedProjection {
  const chosen = readOptions('lsdr', options, lsdrRules);
  return fitLSDR('lsdr', readPaired('lsdr', { X, y }, LEAST_ROWS), chosen);
}
