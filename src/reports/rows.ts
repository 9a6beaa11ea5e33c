// Keeps results in step with the rows of the input, also when some were dropped for their gaps.

import { range } from '../core/lists.js';
import type { NamedValues } from '../io/formats/text-writers.js';
import { cellsOf, type Column, type Origin } from '../io/table.js';

interface Rows {
  readonly origin?: Origin | undefined;
}

/** `carried` says when or what each row is. */
export interface OutputColumns {
  readonly carried: readonly NamedValues[];
  readonly results: readonly NamedValues[];
}

/** Fields of a JSON result that list rows by their index. */
const ROW_LISTS = ['outliers', 'changePoints'];

/** The index in the file of a row that the library saw. */
export function fileRow({ origin }: Rows, row: number): number {
  return origin?.kept[row] ?? row;
}

function spread<Value>(values: ArrayLike<Value>, { table, kept }: Origin, gap: Value): Value[] {
  const all = new Array<Value>(table.rows).fill(gap);
  kept.forEach((row, i) => (all[row] = values[i]));
  return all;
}

/** A result with an empty cell for each dropped row. */
export function alignedResult({ origin }: Rows, { name, values }: NamedValues): NamedValues {
  return { name, values: origin ? spread(values, origin, typeof values[0] === 'string' ? '' : NaN) : values };
}

/** A column of the input as the file had it, dropped rows included. */
export function copiedColumn({ origin }: Rows, column: Column): NamedValues {
  return { name: column.name, values: cellsOf(origin?.table.columns[column.position - 1] ?? column) };
}

/** Results with a value for each row, after the `copied` columns of the input. */
export function rowColumns(input: Rows, copied: readonly Column[], results: readonly NamedValues[]): OutputColumns {
  return {
    carried: copied.map((column) => copiedColumn(input, column)),
    results: results.map((column) => alignedResult(input, column)),
  };
}

/** Puts `null` for each dropped row into the arrays that have an entry for each row, and lists those rows. */
export function alignedJson({ origin }: Rows, fields: Readonly<Record<string, unknown>>): Record<string, unknown> {
  if (origin === undefined) return fields;
  const aligned = Object.entries(fields).map(([name, value]): [string, unknown] => {
    if (!Array.isArray(value)) return [name, value];
    if (ROW_LISTS.includes(name)) return [name, value.map((row: number) => origin.kept[row])];
    return [name, value.length === origin.kept.length ? spread<unknown>(value, origin, null) : value];
  });
  const kept = new Set(origin.kept);
  return { ...Object.fromEntries(aligned), droppedRows: range(origin.table.rows).filter((row) => !kept.has(row)) };
}
