// Sorting and order statistics of one row, which has no NaN.

import type { Block } from './block.js';
import { kernels } from './memory.js';
import { allocate, clone, scope } from './workspace.js';

/** Three new rows. */
export interface Sorting {
  /** Rising. Equal entries keep their order. */
  readonly sorted: Block;
  /** Where each entry of `sorted` was. */
  readonly order: Block;
  /** The place of each entry, from 0. Ties share the mean of their places. */
  readonly midRanks: Block;
}

/** Takes time in proportion to the length, and one more row of memory meanwhile. */
export function sortRow(x: Block): Sorting {
  const [sorted, order, midRanks] = [clone(x), allocate(1, x.cols), allocate(1, x.cols)];
  if (x.cols > 0)
    scope(() => {
      const spare = allocate(1, x.cols + 128);
      kernels().sortEntries(x.cols, sorted.address, order.address, midRanks.address, spare.address);
    });
  return { sorted, order, midRanks };
}

/** The entry that a sort would put at `rank`, from 0, in less time. The row is reordered. */
export function entryOfRank(x: Block, rank: number): number {
  return kernels().selectRank(x.cols, x.address, rank);
}
