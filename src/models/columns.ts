// Matches the columns of new data with those that a model was fitted on.

import { count, MercerError, quote } from '../core/errors.js';
import { type NumericTable, readTable } from '../core/input.js';

/** Where each wanted column is. Nothing if the names agree already, or if one side has none. */
export function positionsOf(
  argument: string,
  have: readonly string[] | undefined,
  wanted: readonly string[] | undefined,
): number[] | undefined {
  if (have === undefined || wanted === undefined) return undefined;
  if (have.length === wanted.length && have.every((name, j) => name === wanted[j])) return undefined;
  return wanted.map((name, j) => {
    const position = have.indexOf(name);
    if (position >= 0 && position === have.lastIndexOf(name) && j === wanted.indexOf(name)) return position;
    const problem =
      position < 0
        ? `has no column ${quote(name)}`
        : `has columns that the repeated name ${quote(name)} cannot tell apart`;
    throw new MercerError('invalid-input', `${argument} ${problem}. Pass the columns that the model was fitted on.`);
  });
}

export function requireWidth(
  argument: string,
  shape: { readonly rows: number; readonly cols: number },
  cols: number,
): void {
  if (shape.cols === cols) return;
  const cure =
    shape.cols === 1 && shape.rows === cols
      ? 'To pass a single row, wrap it in an array: [row].'
      : 'Pass a sample in each row.';
  throw new MercerError(
    'invalid-input',
    `${argument} has ${count(shape.cols, 'column')}, but the model needs ${String(cols)}. ${cure}`,
  );
}

/** Reads new data for a fitted model. Columns are matched by name when both sides have names, else by position. */
export function readForModel(argument: string, input: unknown, cols: number, names?: readonly string[]): NumericTable {
  const table = readTable(argument, input, names);
  const positions = positionsOf(argument, table.names, names);
  if (positions === undefined) {
    requireWidth(argument, table, cols);
    return table;
  }
  const data = new Float64Array(table.rows * cols);
  for (let i = 0; i < table.rows; i++)
    for (let j = 0; j < cols; j++) data[i * cols + j] = table.data[i * table.cols + positions[j]];
  return { data, rows: table.rows, cols, names };
}
