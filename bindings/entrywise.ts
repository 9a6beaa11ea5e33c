// Entrywise work beyond sums and products.

import type { Block } from './block.js';
import { kernels } from './memory.js';
import { columnSums, eachRun, elementary, extremes, multiplyEntries, shiftScale, sum } from './vector.js';
import { allocate } from './workspace.js';

/** into = min(high, max(low, x)). */
export function clamp(x: Block, low: number, high = Infinity, into = x): Block {
  eachRun((n, from, to) => kernels().clamp(n, from, low, high, to), x, into);
  return into;
}

/** into = x/y. */
export function divideEntries(x: Block, y: Block, into = x): Block {
  eachRun(kernels().divideEntries, x, y, into);
  return into;
}

/** into = √x. */
export function squareRoots(x: Block, into = x): Block {
  eachRun(kernels().squareRoots, x, into);
  return into;
}

/** A row with the sum of x∘y down each column. */
export function columnDots(x: Block, y: Block): Block {
  return columnSums(multiplyEntries(x, y, allocate(x.rows, x.cols)));
}

/** Replaces finite x by exp x over the mean of that, and returns the log of the mean. Nothing overflows. */
export function normalizeExponentials(x: Block): number {
  const { greatest } = extremes(x);
  // Values this far down count for nothing, and would be slow as subnormals.
  const mean = sum(elementary('exp', clamp(shiftScale(x, -greatest, 1), -300))) / (x.rows * x.cols);
  shiftScale(x, 0, 1 / mean);
  return greatest + Math.log(mean);
}
