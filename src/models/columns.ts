import { count, MercerError, quote } from '../core/errors.js';
import { type NumericTable, readTable } from '../core/input.js';

function sameNames(a: readonly string[], b: readonly string[]): boolean {
  return a.length === b.length && a.every((name, j) => name === b[j]);
}

function pickColumns(
  argument: string,
  table: NumericTable,
  have: readonly string[],
  wanted: readonly string[],
): NumericTable {
  const positions = wanted.map((name, j) => {
    const position = have.indexOf(name);
    if (position >= 0 && position === have.lastIndexOf(name) && j === wanted.indexOf(name)) return position;
    const problem =
      position < 0
        ? `has no column ${quote(name)}`
        : `has columns that the repeated name ${quote(name)} cannot tell apart`;
    throw new MercerError('invalid-input', `${argument} ${problem}. Pass the columns that the model was fitted on.`);
  });
  const cols = positions.length;
  const data = new Float64Array(table.rows * cols);
  for (let i = 0; i < table.rows; i++)
    for (let j = 0; j < cols; j++) data[i * cols + j] = table.data[i * table.cols + positions[j]];
  return { data, rows: table.rows, cols, names: wanted };
}

/** Reads new data for a fitted model. Columns are matched by name when both sides have names, else by position. */
export function readForModel(argument: string, input: unknown, cols: number, names?: readonly string[]): NumericTable {
  const table = readTable(argument, input, names);
  if (names !== undefined && table.names !== undefined && !sameNames(names, table.names)) {
    return pickColumns(argument, table, table.names, names);
  }
  if (table.cols === cols) return table;
  const cure =
    table.cols === 1 && table.rows === cols
      ? 'To pass a single row, wrap it in an array: [row].'
      : 'Pass a sample in each row.';
  throw new MercerError(
    'invalid-input',
    `${argument} has ${count(table.cols, 'column')}, but the model needs ${String(cols)}. ${cure}`,
  );
}
