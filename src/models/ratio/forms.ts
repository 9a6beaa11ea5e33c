// The shapes that a fitted density ratio can take, as functions of encoded rows.

import type { Block } from '../../../bindings/block.js';
import { clamp } from '../../../bindings/entrywise.js';
import { gramTile } from '../../../bindings/gram.js';
import { loadTransposed } from '../../../bindings/products.js';
import { columnSums, elementary, scale, scaleRows, shiftScale, softmaxColumns } from '../../../bindings/vector.js';
import { allocate, clone } from '../../../bindings/workspace.js';
import type { Matrix } from '../../core/matrix.js';
import { type Gaussian, logDensity } from '../../numerics/gaussians.js';
import { eachTile } from '../../numerics/tiles.js';

/** max(0, Σ coefficient·exp(−‖x − centre‖²/2·bandwidth²)). */
export interface KernelSum {
  readonly type: 'kernels';
  readonly bandwidth: number;
  readonly centres: Matrix;
  readonly coefficients: Float64Array;
}

/** max(0, Σ coefficient·x), for rows that hold the values of your own basis functions. */
export interface BasisSum {
  readonly type: 'basis';
  readonly coefficients: Float64Array;
}

export type WeightedGaussian = Gaussian & { readonly logWeight: number };

/** Σ weight·N(x | mean, covariance). The weights do not sum to 1. */
export interface GaussianSum {
  readonly type: 'mixture';
  readonly components: readonly WeightedGaussian[];
}

export type RatioForm = KernelSum | BasisSum | GaussianSum;

/** A coordinate is taken as no farther out than this, so that its square stays finite. */
export const FARTHEST = 1e100;
/** Stands for a ratio of 0 under a logarithm. */
const LEAST_RATIO = 1e-300;
const TILE = 256;

/** A copy of the points, in units of `length`. */
export function inUnitsOf(length: number, points: Block): Block {
  return clamp(scale(clone(points), 1 / Math.max(length, 1e-300)), -FARTHEST, FARTHEST);
}

/** The log of each component's weighted density, components × points. */
export function logTerms(components: readonly WeightedGaussian[], points: Block): Block {
  const terms = allocate(components.length, points.cols);
  components.forEach((component, k) => shiftScale(logDensity(component, points, terms.row(k)), component.logWeight, 1));
  return clamp(terms, -1e300);
}

/** Gives the function from a tile of points to a row of values, and says whether those are logarithms. */
function evaluator(form: RatioForm, preferLogs: boolean): [logs: boolean, (points: Block) => Block] {
  if (form.type === 'mixture')
    return [true, (points) => softmaxColumns(logTerms(form.components, inUnitsOf(1, points)))];
  const { coefficients } = form;
  // Summed row by row, a point gives the same bits in any company.
  const combine = (basis: Block): Block => columnSums(scaleRows(basis, coefficients));
  if (form.type === 'basis') return [false, (points) => combine(inUnitsOf(1, points))];
  const centres = inUnitsOf(form.bandwidth, loadTransposed(form.centres));
  if (!preferLogs || coefficients.some((coefficient) => coefficient < 0))
    return [
      false,
      (points) => combine(gramTile({ kind: 'gaussian', factor: 0.5 }, centres, inUnitsOf(form.bandwidth, points))),
    ];
  const logSum = (points: Block): Block => {
    const terms = gramTile({ kind: 'squaredDistance' }, centres, inUnitsOf(form.bandwidth, points));
    coefficients.forEach((coefficient, l) =>
      shiftScale(terms.row(l), coefficient > 0 ? -2 * Math.log(coefficient) : 1e300, -0.5),
    );
    return softmaxColumns(terms);
  };
  return [true, logSum];
}

/** A row with the ratio at each point, or its logarithm. Both are finite, and the ratio is never negative. */
export function evaluateForm(form: RatioForm, points: Block, asLogs: boolean): Block {
  const values = allocate(1, points.cols);
  const [logs, evaluate] = evaluator(form, asLogs);
  eachTile(points.cols, TILE, (first, count) =>
    values.columnRange(first, count).assign(evaluate(points.columnRange(first, count))),
  );
  if (logs) return asLogs ? values : clamp(elementary('exp', values), 0, Number.MAX_VALUE);
  return asLogs ? elementary('log', clamp(values, LEAST_RATIO, Number.MAX_VALUE)) : clamp(values, 0, Number.MAX_VALUE);
}
