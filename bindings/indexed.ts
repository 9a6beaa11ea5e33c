// Reading and counting by indices that are already in the workspace, as a row of whole numbers.

import type { Block } from './block.js';
import { kernels } from './memory.js';
import { allocate, scope, zeros } from './workspace.js';

/** A new block whose entry (i, j) is x[rows[i], columns[j]]. */
export function gatherEntries(x: Block, rows: Block, columns: Block): Block {
  const gathered = allocate(rows.cols, columns.cols);
  for (let i = 0; i < rows.cols; i++)
    kernels().gather(columns.cols, columns.address, x.rowAddress(rows.get(0, i)), gathered.rowAddress(i));
  return gathered;
}

/** A new row with how often each of 0 to size − 1 occurs among the indices. No other may. */
export function tally(indices: Block, size: number): Block {
  const counts = zeros(1, size);
  scope(() => {
    const ones = allocate(1, Math.min(indices.cols, 1024)).fill(1);
    for (let first = 0; first < indices.cols; first += ones.cols) {
      const piece = indices.columnRange(first, Math.min(ones.cols, indices.cols - first));
      kernels().scatterAdd(piece.cols, piece.address, ones.address, counts.address);
    }
  });
  return counts;
}
