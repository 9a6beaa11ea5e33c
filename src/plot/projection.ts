// Two axes on which to show the rows of a table.

import { range } from '../core/lists.js';
import { isConstant, readVariables } from '../core/variables.js';
import { reduceDimension } from '../tasks/reduce-dimension.js';
import { rowNumbers, type Series } from './axis.js';

/** Two columns as they are, one against its row, and more by their first principal components. */
export function planeOf(columns: readonly Series[]): readonly Series[] {
  const read = readVariables('plot', { columns }).columns;
  let axes = columns.filter((_, j) => !isConstant(read[j]));
  if (axes.length > 2) {
    const { projected } = reduceDimension({ columns: axes });
    axes = range(projected.cols).map((k) => ({
      name: `principal component ${String(k + 1)}`,
      values: projected.column(k),
    }));
  }
  return axes.length > 1 ? axes : [rowNumbers(columns[0].values.length), axes.at(0) ?? columns[0]];
}
