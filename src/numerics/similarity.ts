import { count, MercerError, shapeOf } from '../core/errors.js';
import { type NumericTable, readTable } from '../core/input.js';

/** Reads a symmetric matrix with no negative entry, which has a row and a column for each `unit`. */
export function readSimilarity(caller: string, input: unknown, order: number, unit: string): NumericTable {
  const table = readTable(`${caller}: similarity`, input);
  const refuse = (problem: string): MercerError =>
    new MercerError('invalid-option', `${caller}: similarity ${problem}`);
  if (table.rows !== order || table.cols !== order)
    throw refuse(`is ${shapeOf(table)}, for ${count(order, unit)}. Give it a row and a column for each.`);
  for (let i = 0; i < order; i++) {
    for (let j = 0; j <= i; j++) {
      const [below, above] = [table.data[i * order + j], table.data[j * order + i]];
      if (below >= 0 && Math.abs(below - above) <= 1e-9 * below) continue;
      const place = `at row ${String(i)}, column ${String(j)} (counted from 0)`;
      throw refuse(
        Math.min(below, above) < 0
          ? `is negative ${place}. Use 0 for a pair that is not alike.`
          : `is not symmetric ${place}. Average it with its transpose.`,
      );
    }
  }
  return table;
}
