import type { Block } from '../../bindings/block.js';
import { squareRoots } from '../../bindings/entrywise.js';
import { multiplyByOwnTranspose, stagedRows } from '../../bindings/products.js';
import { multiplyRows } from '../../bindings/vector.js';
import { allocate, zeros } from '../../bindings/workspace.js';
import { eachTile } from './tiles.js';

/** Σ weight·x·xᵀ over the columns x, for a row of weights that are not negative. */
export function weightedProducts(x: Block, weights: Block): Block {
  const into = zeros(x.rows, x.rows);
  eachTile(x.cols, Math.max(256, stagedRows(x.rows)), (first, count) => {
    const roots = squareRoots(weights.columnRange(first, count), allocate(1, count));
    multiplyByOwnTranspose(multiplyRows(x.columnRange(first, count), roots, allocate(x.rows, count)), {
      into,
      beta: 1,
    });
  });
  return into;
}
