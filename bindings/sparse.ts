// The product that iterative solvers on a graph repeat.

import type { Block } from './block.js';
import { kernels } from './memory.js';
import type { Destination } from './products.js';
import type { SparseBlock } from './solvers.js';
import { allocate } from './workspace.js';

/** into = alpha·A·B + beta·into for a narrow B. It is quickest on a multiple of four columns. */
export function multiplySparse(a: SparseBlock, b: Block, { into, alpha = 1, beta = 0 }: Destination = {}): Block {
  const c = into ?? allocate(a.starts.cols - 1, b.cols);
  kernels().sparseUpdate(
    c.rows,
    b.cols,
    a.starts.address,
    a.columns.address,
    a.values.address,
    alpha,
    b.address,
    b.stride,
    beta,
    c.address,
    c.stride,
  );
  return c;
}
