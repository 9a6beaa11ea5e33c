// The coordinates in which rows are compared with their neighbours.

import { readTransposed } from '../../../bindings/products.js';
import { scaleRows } from '../../../bindings/vector.js';
import { scope } from '../../../bindings/workspace.js';
import { Matrix } from '../../core/matrix.js';
import type { Variables } from '../../core/variables.js';
import { coordinateOwners, encodePoints, type Encoding } from '../../numerics/encoding.js';

/** Beyond ±1, a coordinate grows as this times the logarithm of its excess over this. Saved models rely on it. */
const TAIL = 0.2;

export interface Space {
  /** The `factor` of a category is the height of its 0/1 coordinates. */
  readonly encoding: Encoding;
  /** Rows are scaled to length 1, so that distance stands for angle. */
  readonly unitLength: boolean;
}

/** Rows × coordinates. Tails are drawn in, so that no outlier sways a distance and no query is infinitely far. */
export function placeRows({ encoding, unitLength }: Space, table: Variables): Matrix {
  const heights = coordinateOwners(encoding).map((j) => (encoding.levels[j] ? encoding.factor[j] : 1));
  const data = scope(() => readTransposed(scaleRows(encodePoints(encoding, table), heights)));
  for (let k = 0; k < data.length; k++) {
    const excess = Math.min(Math.abs(data[k]) - 1, 1e300);
    // Adding 0 turns −0 into 0, so that equal rows have equal bits.
    data[k] = excess > 0 ? Math.sign(data[k]) * (1 + TAIL * Math.log1p(excess / TAIL)) : data[k] + 0;
  }
  const cols = heights.length;
  for (let first = 0; unitLength && first < data.length; first += cols) {
    let square = 0;
    for (let k = first; k < first + cols; k++) square += data[k] ** 2;
    for (let k = first; k < first + cols; k++) data[k] /= Math.sqrt(square) || 1;
  }
  return new Matrix(table.rows, cols, data);
}
