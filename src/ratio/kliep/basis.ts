// KLIEP's basis functions on both samples, and the likelihood cross-validation of their bandwidth.

import type { Block } from '../../../bindings/block.js';
import { clamp } from '../../../bindings/entrywise.js';
import { gramTile, gramTimes } from '../../../bindings/gram.js';
import { multiply } from '../../../bindings/products.js';
import { dot, elementary, rowSums, scale, scaleRows, softmaxColumns, sum } from '../../../bindings/vector.js';
import { allocate, clone, scope, zeros } from '../../../bindings/workspace.js';
import { range, sumOver } from '../../core/lists.js';
import { inUnitsOf } from '../../models/ratio/forms.js';
import { foldSpan } from '../../numerics/folds.js';
import { spreadPositions, type TwoSamples } from '../points.js';
import type { Validation } from './likelihood.js';
import { expectationMaximization } from './solvers.js';

/** A basis function whose mean over the denominator is below this is left out: it would get a huge weight, and J has no bound. */
export const LEAST_MASS = 1e-30;
/** More numerator rows than this would hardly change the choice of a bandwidth. */
const TUNING_ROWS = 3000;
const TUNING_LIMITS = { tolerance: 1e-3, maxIterations: 100 };

export interface Basis {
  /** Basis functions × numerator rows. Each column is divided by its sum, so that a far row does not underflow. */
  readonly values: Block;
  /** A row with the logarithms of those sums. */
  readonly logSums: Block;
}

/** From the logarithms of the basis functions, in place. */
export function normalizedBasis(logs: Block): Basis {
  const logSums = softmaxColumns(logs);
  return { values: clamp(logs, 1e-100), logSums };
}

export function gaussianBasis(centres: Block, points: Block, bandwidth: number): Basis {
  const logs = allocate(centres.cols, points.cols);
  scope(() => gramTile({ kind: 'squaredDistance' }, inUnitsOf(bandwidth, centres), inUnitsOf(bandwidth, points), logs));
  return normalizedBasis(scale(logs, -0.5));
}

/** The basis functions summed over the points, with each row of `weights`. */
export function massesOf(centres: Block, points: Block, bandwidth: number, weights: Block): Block {
  const masses = allocate(weights.rows, centres.cols);
  scope(() =>
    gramTimes(
      { kind: 'gaussian', factor: 0.5 },
      inUnitsOf(bandwidth, centres),
      inUnitsOf(bandwidth, points),
      weights,
      masses,
    ),
  );
  return masses;
}

/** Folds × rows: weights that sum to 1, on the rows of each fold or on all others. */
function foldWeights(rows: number, folds: number, inside: boolean): Block {
  const weights = zeros(folds, rows);
  for (let f = 0; f < folds; f++)
    weights
      .row(f)
      .fill(Number(!inside))
      .columnRange(...foldSpan(rows, folds, f))
      .fill(Number(inside));
  return scaleRows(
    weights,
    rowSums(weights).map((total) => 1 / total),
  );
}

/** The mean log ratio of held-out numerator rows, with all folds fitted at once. A fold does without its own centres. */
export function heldOutLikelihood(
  { numerator, denominator }: TwoSamples,
  centres: Block,
  bandwidth: number,
  { folds, both }: Validation,
): number {
  return scope(() => {
    const positions = spreadPositions(numerator.cols, centres.cols);
    const n = Math.min(numerator.cols, TUNING_ROWS);
    const { values, logSums } = gaussianBasis(centres, numerator.columnRange(0, n), bandwidth);
    const m = denominator.cols;
    const [masses, heldMasses] = [false, true].map((inside) =>
      massesOf(centres, denominator, bandwidth, both ? foldWeights(m, folds, inside) : allocate(folds, m).fill(1 / m)),
    );
    const usable = allocate(folds, centres.cols).fillWith((f, l) => {
      const [first, count] = foldSpan(n, folds, f);
      return Number(masses.get(f, l) >= LEAST_MASS && (positions[l] < first || positions[l] >= first + count));
    });
    if (rowSums(usable).includes(0)) return -Infinity;
    const alphas = scaleRows(
      clone(usable),
      range(folds).map((f) => 1 / dot(usable.row(f), masses.row(f))),
    );
    expectationMaximization(
      values,
      clamp(masses, LEAST_MASS),
      foldWeights(n, folds, false),
      usable,
      alphas,
      TUNING_LIMITS,
    );
    const fitted = dot(elementary('log', multiply(alphas, values)), foldWeights(n, folds, true));
    // The held-out denominator's mean ratio should be 1. Below that it has merely missed a spike, which earns nothing.
    const mass = sumOver(folds, (f) => dot(alphas.row(f), heldMasses.row(f))) / folds;
    return fitted / folds + sum(logSums) / n - Math.abs(Math.log(mass));
  });
}
