// The search for nearest neighbours, and the steps of k-means.

import type { Block } from './block.js';
import { kernels } from './memory.js';
import { allocate, scope } from './workspace.js';

/** Points sorted into cells; `assembly/neighbours/cells.ts` has the layout. */
export interface PointIndex {
  readonly points: number;
  readonly dimensions: number;
  readonly cellSize: number;
  /** One row of opaque bits, which hold no address, so they may be copied out and back in. */
  readonly bits: Block;
}

/** Where the groups and the boxes begin among the bits, and where they end, in elements. */
function layoutOf({
  points,
  dimensions,
  cellSize,
}: Omit<PointIndex, 'bits'>): [groups: number, boxes: number, end: number] {
  const order = 16 * Math.ceil(points / 32);
  const boxes = order * (1 + dimensions);
  return [order, boxes, boxes + 6 * Math.ceil(points / cellSize / 4) * dimensions];
}

/** Indexes the rows of a block, whose entries are within ±1e15. */
export function indexPoints(rows: Block): PointIndex {
  // Every query measures every cell, so cells grow with the root of the points.
  const shape = {
    points: rows.rows,
    dimensions: rows.cols,
    cellSize: 32 * Math.max(2, Math.round(Math.sqrt(rows.rows) / 80)),
  };
  const [groups, boxes, end] = layoutOf(shape);
  const bits = allocate(1, end);
  scope(() => {
    const scratch = allocate(1, 3 * rows.cols + rows.rows);
    const { address } = bits;
    kernels().indexPoints(
      rows.rows,
      rows.cols,
      rows.address,
      rows.stride,
      shape.cellSize,
      address,
      address + 8 * groups,
      address + 8 * boxes,
      scratch.address,
    );
  });
  return { ...shape, bits };
}

/** The numbers of the indexed points, cell by cell. Queries in this order find their cells in the cache. */
export function cellOrder({ points, bits }: PointIndex): Int32Array {
  return new Int32Array(kernels().memory.buffer, bits.address, points).slice();
}

/**
 * Queries × k: the numbers of the points nearest to each row of `queries`.
 *
 * @param effort A query looks at about this many points at most.
 */
export function findNeighbours(
  index: PointIndex,
  queries: Block,
  k: number,
  effort: number,
  sequence?: ArrayLike<number>,
): Block {
  const { points, dimensions, cellSize, bits } = index;
  const [groups, boxes] = layoutOf(index).map((offset) => bits.address + 8 * offset);
  const budget = Math.ceil(Math.min(points, Math.max(effort, 4 * k)) / cellSize);
  const found = allocate(queries.rows, k);
  scope(() => {
    const scratch = allocate(1, dimensions + k + 3 * (Math.ceil(points / cellSize) + 3));
    const search = kernels().findNeighbours;
    for (let q = 0; q < queries.rows; q++) {
      const i = sequence ? sequence[q] : q;
      search(
        points,
        dimensions,
        cellSize,
        bits.address,
        groups,
        boxes,
        queries.rowAddress(i),
        k,
        budget,
        found.rowAddress(i),
        scratch.address,
      );
    }
  });
  return found;
}

/** The distances from each query to the rows that `found` names. Each row of both is sorted by them. */
export function measureNeighbours(rows: Block, queries: Block, found: Block): Block {
  const distances = allocate(found.rows, found.cols);
  const measure = kernels().measureNeighbours;
  for (let i = 0; i < queries.rows; i++)
    measure(
      rows.cols,
      queries.rowAddress(i),
      rows.address,
      rows.stride,
      found.cols,
      found.rowAddress(i),
      distances.rowAddress(i),
    );
  return distances;
}

/** Writes each column's least entry to the row `least`, and the first row that holds it to the row `positions`. */
export function columnMinima(x: Block, least: Block, positions: Block): void {
  kernels().columnMinima(x.rows, x.cols, x.address, x.stride, least.address, positions.address);
}

/** The first position at which the running sum of one row exceeds `share`, or the last. */
export function positionOfShare(x: Block, share: number): number {
  return kernels().positionOfShare(x.cols, x.address, share);
}
