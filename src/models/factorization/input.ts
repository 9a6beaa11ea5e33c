// Reads nonnegative data, which may be sparse or have entries missing.

import { requireMemory } from '../../../bindings/workspace.js';
import { MercerError, shapeOf } from '../../core/errors.js';
import { isList, isRecord, type MatrixInput, type NumericTable, readTable } from '../../core/input.js';
import { either, flag, matrixRule, type Rule } from '../../core/options.js';
import { isSparse, readSparse, type SparseMatrix } from '../../core/sparse.js';
import { readForModel, requireWidth } from '../columns.js';

/** With a mask, missing entries may be NaN, `null` or `undefined`. */
export type NonnegativeInput = MatrixInput | SparseMatrix | readonly (readonly (number | null | undefined)[])[];

export interface MaskOptions {
  /**
   * Leaves entries out. With `true`, those that are NaN, `null` or `undefined`. With a matrix of the shape of X, also
   * those where it has 0 or `false`.
   */
  readonly mask?: boolean | MatrixInput | readonly (readonly boolean[])[];
}

export const maskRule: Rule = either(flag, matrixRule);

/** A missing entry is 0 both in `values` and in `mask`. There is no mask if nothing is missing. */
export interface Entries {
  readonly values: NumericTable | SparseMatrix;
  readonly mask?: NumericTable;
  readonly names?: readonly string[] | undefined;
}

/** The same form of input with other entries. What is no matrix is left for `readTable` to refuse. */
function mapEntries(input: unknown, change: (entry: unknown) => unknown): unknown {
  const mapRow = (row: unknown): unknown => {
    if (isList(row)) return Array.from(row, change);
    if (!isRecord(row) || row instanceof Date) return change(row);
    return Object.fromEntries(Object.entries(row).map(([name, entry]) => [name, change(entry)]));
  };
  if (isList(input)) return Array.from(input, mapRow);
  if (!isRecord(input)) return input;
  const { rows, cols, columns, names, data } = input;
  if (typeof input.get !== 'function' || columns === undefined) return { rows, cols, names, data: mapRow(data) };
  const matrix = input as { get(i: number, j: number): unknown };
  return { rows, columns, get: (i: number, j: number) => change(matrix.get(i, j)) };
}

export function densify(argument: string, { rows, cols, indptr, indices, values, names }: SparseMatrix): NumericTable {
  const cure = "Use the 'euclidean' divergence with no mask, which keeps it sparse";
  requireMemory(2 * rows * cols, `${argument} as a dense matrix of ${shapeOf({ rows, cols })}`, cure);
  const data = new Float64Array(rows * cols);
  for (let i = 0; i < rows; i++)
    for (let k = indptr[i]; k < indptr[i + 1]; k++) data[i * cols + indices[k]] += values[k];
  return { data, rows, cols, names };
}

type Reader = (argument: string, input: unknown) => NumericTable;

function readMasked(caller: string, X: unknown, given: unknown, read: Reader): Entries {
  const isMissing = (entry: unknown): boolean => entry === null || entry === undefined || Number.isNaN(entry);
  const table = read(
    `${caller}: X`,
    mapEntries(X, (entry) => (isMissing(entry) ? 0 : entry)),
  );
  const mask = read(
    `${caller}: X`,
    mapEntries(X, (entry) => Number(!isMissing(entry))),
  );
  if (given !== true) {
    const numbers = mapEntries(given, (entry) => (typeof entry === 'boolean' ? Number(entry) : entry));
    const shown = read(`${caller}: mask`, numbers);
    if (shapeOf(shown) !== shapeOf(table) || shown.data.some((entry) => entry !== 0 && entry !== 1)) {
      const cure = `Pass ${shapeOf(table)} entries like X, each 1 or true to use that entry, or 0 or false to leave it out.`;
      throw new MercerError('invalid-option', `${caller}: mask is not one flag for each entry. ${cure}`);
    }
    shown.data.forEach((entry, k) => {
      if (entry === 0) mask.data[k] = table.data[k] = 0;
    });
  }
  return { values: table, names: table.names, ...(mask.data.includes(0) ? { mask } : {}) };
}

/** @param model The columns that a fitted model needs. */
export function readEntries(
  caller: string,
  X: unknown,
  { mask = false }: MaskOptions,
  model?: { readonly cols: number; readonly names: readonly string[] | undefined },
): Entries {
  const argument = `${caller}: X`;
  const read: Reader = (name, input) =>
    model ? readForModel(name, input, model.cols, model.names) : readTable(name, input);
  if (isSparse(X)) {
    const values = readSparse(argument, X);
    if (model) requireWidth(argument, values, model.cols);
    return mask === false ? { values, names: values.names } : readMasked(caller, densify(argument, values), mask, read);
  }
  if (mask !== false) return readMasked(caller, X, mask, read);
  const values = read(argument, X);
  return { values, names: values.names };
}

/** The error for the first observed entry that is `wrong`, of which there must be one. */
export function refuseEntry(
  argument: string,
  { values, mask }: Entries,
  wrong: (value: number) => boolean,
  reason: string,
): MercerError {
  const stored = Float64Array.from(isSparse(values) ? values.values : values.data);
  const k = stored.findIndex((value, at) => wrong(value) && mask?.data[at] !== 0);
  const [row, column] = isSparse(values)
    ? [Array.from(values.indptr).findIndex((start) => start > k) - 1, values.indices[k]]
    : [Math.floor(k / values.cols), k % values.cols];
  const place = `row ${String(row)}, column ${String(column)} (counted from 0)`;
  return new MercerError('invalid-input', `${argument} has ${String(stored[k])} at ${place}, but ${reason}`);
}
