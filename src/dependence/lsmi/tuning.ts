// Chooses the bandwidths and the ridge of LSMI by cross-validation. Rows are shuffled, so folds are ranges of them.

import type { Block } from '../../../bindings/block.js';
import { multiply, multiplyByOwnTranspose } from '../../../bindings/products.js';
import { addScaled, dot, rowSums, scale } from '../../../bindings/vector.js';
import { allocate, clone, scope } from '../../../bindings/workspace.js';
import { argMin, range, sumOf } from '../../core/lists.js';
import { type Design, kernelMatrix, penaltyMatrix, productOf, ridgeSolver, type Side, type Tuning } from './model.js';

const FOLDS = 5;
/** More rows than this would hardly change the choice. */
const MOST_ROWS = 4000;

export const RIDGES = [0.001, 0.01, 0.1, 1];

export interface Tuned extends Tuning {
  /** ½θᵀHθ − hᵀθ on held-out rows. Lower is better, and means more dependence. */
  readonly score: number;
  readonly standardError: number;
}

/** Bandwidths that rise together over the sides, or in every combination. */
function bandwidthChoices(sides: readonly Side[], separately: boolean): number[][] {
  if (separately)
    return sides.reduce<number[][]>(
      (lists, side) => lists.flatMap((list) => side.bandwidths.map((width) => [...list, width])),
      [[]],
    );
  const steps = Math.max(...sides.map(({ bandwidths }) => bandwidths.length));
  return range(steps).map((step) => sides.map(({ bandwidths }) => bandwidths[Math.min(step, bandwidths.length - 1)]));
}

/** The held-out loss of each ridge on each fold. */
function foldLosses(
  sides: readonly Side[],
  bandwidths: readonly number[],
  ridges: readonly number[],
  design: Design,
): number[][] {
  const n = Math.min(MOST_ROWS, sides[0].points.cols);
  const folds = Math.min(FOLDS, n);
  const edge = (fold: number): number => Math.floor((fold * n) / folds);
  const inFold = (kernel: Block, fold: number): Block => kernel.columnRange(edge(fold), edge(fold + 1) - edge(fold));
  const kernels = sides.map((side, k) => kernelMatrix(side, bandwidths[k], design.centres, n));
  const joint = productOf(kernels);
  const parts = kernels.map((kernel) => range(folds).map((fold) => multiplyByOwnTranspose(inFold(kernel, fold))));
  const totals = parts.map((grams) =>
    grams.slice(1).reduce((total, gram) => addScaled(total, 1, gram), clone(grams[0])),
  );
  const sums = (block: Block): Block => allocate(block.rows, 1).write(rowSums(block));
  const [all, r] = [sums(joint), penaltyMatrix(sides, bandwidths, design)];
  const byFold = range(folds).map((fold) =>
    scope(() => {
      const held = inFold(joint, fold);
      const [heldH, heldSums] = [productOf(parts.map((grams) => scale(clone(grams[fold]), 1 / held.cols))), sums(held)];
      // Each side's share of the fold is subtracted before the product, not after.
      const bigH = productOf(
        totals.map((total, k) => scale(addScaled(clone(total), -1, parts[k][fold]), 1 / (n - held.cols))),
      );
      const h = scale(addScaled(clone(all), -1, heldSums), 1 / (n - held.cols));
      return ridges.map((ridge) =>
        scope(() => {
          const theta = ridgeSolver(bigH, r, ridge, design)(clone(h));
          return dot(theta, multiply(heldH, theta)) / 2 - dot(heldSums, theta) / held.cols;
        }),
      );
    }),
  );
  return ridges.map((_, k) => byFold.map((losses) => losses[k]));
}

export function crossValidate(
  sides: readonly Side[],
  ridges: readonly number[],
  design: Design,
  separately = false,
): Tuned {
  const candidates = bandwidthChoices(sides, separately).flatMap((bandwidths) =>
    scope(() => foldLosses(sides, bandwidths, ridges, design)).map((losses, k) => {
      const score = sumOf(losses) / losses.length;
      const variance = sumOf(losses.map((loss) => (loss - score) ** 2)) / (losses.length - 1);
      return { bandwidths, ridge: ridges[k], score, standardError: Math.sqrt(variance / losses.length) };
    }),
  );
  return candidates[argMin(candidates.map(({ score }) => score))];
}

export function sameTuning(a: Tuning, b: Tuning): boolean {
  return a.ridge === b.ridge && a.bandwidths.every((bandwidth, k) => bandwidth === b.bandwidths[k]);
}
