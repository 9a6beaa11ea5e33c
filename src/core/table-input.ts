import { range } from './lists.js';
import type { Label, TableInput, Variable, Variables } from './variables.js';

function cellOf({ values, levels }: Variable, row: number): Label {
  return levels ? levels[values[row]] : values[row];
}

/** The reverse of `readVariables`: rows that have been read, in a form that any public function takes. */
export function asTableInput({ rows, columns, names }: Variables): TableInput {
  if (columns.some(({ levels }) => levels)) {
    return names
      ? { columns: columns.map((column, j) => ({ name: names[j], values: range(rows).map((i) => cellOf(column, i)) })) }
      : range(rows).map((i) => columns.map((column) => cellOf(column, i)));
  }
  const cols = columns.length;
  const data = new Float64Array(rows * cols);
  columns.forEach(({ values }, j) => {
    for (let i = 0; i < rows; i++) data[i * cols + j] = values[i];
  });
  return { data, rows, cols, names };
}
