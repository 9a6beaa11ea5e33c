import type { Block } from '../../bindings/block.js';
import { stagedRows } from '../../bindings/products.js';
import { allocate, requireMemory, zeros } from '../../bindings/workspace.js';
import { shapeOf } from '../core/errors.js';
import type { NumericTable } from '../core/input.js';
import { Matrix, requireFinite } from '../core/matrix.js';

/**
 * Applies a model to data a few rows at a time, so that only the result grows with the rows. `map` fills its second
 * argument from its first, which it may change.
 */
export function mapRows(
  caller: string,
  table: NumericTable,
  result: { readonly cols: number; readonly names?: readonly string[] | undefined },
  map: (rows: Block, into: Block) => void,
): Matrix {
  requireMemory(table.rows * result.cols, `${caller} on ${shapeOf(table)}`, 'Pass the rows in several calls');
  const data = new Float64Array(table.rows * result.cols);
  // The product adds in another order for a single row. With at least two, a row gives the same bits in any company.
  const height = Math.max(2, Math.min(table.rows, stagedRows(Math.max(table.cols, result.cols))));
  const input = zeros(height, table.cols);
  const output = allocate(height, result.cols);
  for (let first = 0; first < table.rows; first += height) {
    const count = Math.min(height, table.rows - first);
    input.rowRange(0, count).write(table.data, first * table.cols);
    map(input.rowRange(0, Math.max(2, count)), output.rowRange(0, Math.max(2, count)));
    output.rowRange(0, count).read(data, first * result.cols);
  }
  return new Matrix(table.rows, result.cols, requireFinite(caller, data), result.names);
}
