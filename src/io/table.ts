import { quote } from '../core/errors.js';

export const FORMATS = ['csv', 'json', 'jsonl', 'xlsx', 'arff', 'npy', 'npz', 'wav', 'edf', 'bdf'] as const;
/** `'csv'` stands for any delimited text. */
export type Format = (typeof FORMATS)[number];

/** A cell that holds no finite number, or no label. */
export interface Flaw {
  /** Counted from 0. */
  readonly row: number;
  /** Where a text file or a sheet has it, counted from 1. */
  readonly line?: number | undefined;
  readonly cell: string;
}

interface ColumnBase {
  /** From the header, or "column 3". */
  readonly name: string;
  /** Its place in the table, counted from 1. */
  readonly position: number;
  /** The first one. It matters only if the column is used. */
  readonly flaw?: Flaw | undefined;
  /** What the column is known to be, which spares a guess. A marker is a recording's trigger or status channel. */
  readonly role?: 'time' | 'signal' | 'marker' | undefined;
}

export interface NumberColumn extends ColumnBase {
  readonly kind: 'number';
  /** NaN where a cell held no number. */
  readonly values: Float64Array;
  /** By row, the cells that a number does not reproduce: words, and identifiers such as 08123. The array has holes. */
  readonly spellings?: readonly (string | undefined)[] | undefined;
  readonly unit?: string | undefined;
}

export interface TextColumn extends ColumnBase {
  readonly kind: 'text';
  readonly values: readonly string[];
}

export type Column = NumberColumn | TextColumn;

/** What was read from a file. Functions that take a table of numbers and categories accept it as it is. */
export interface Table {
  readonly rows: number;
  readonly columns: readonly Column[];
  readonly hasHeader: boolean;
  /** What the user should hear of, as sentences. */
  readonly notes: readonly string[];
  /** Rows a second, if the file states it. */
  readonly sampleRate?: number | undefined;
  /** How the file was read, under the names of the options that would change it. */
  readonly settings?: Readonly<Record<string, string>> | undefined;
  readonly origin?: Origin | undefined;
}

/** Where the rows came from, if some were dropped for their gaps. */
export interface Origin {
  readonly table: Table;
  /** For each row that is left, its index in `table`. */
  readonly kept: readonly number[];
}

export function defaultName(position: number): string {
  return `column ${String(position)}`;
}

/** `column 3` or `column 3 ("Fp1")`, for messages. */
export function describeColumn({ name, position }: Column): string {
  return name === defaultName(position) ? name : `${defaultName(position)} (${quote(name)})`;
}

/** The column of `values`, at index `j`, for the formats that hold nothing but numbers. */
export function numberColumn(values: Float64Array, j: number, name = ''): NumberColumn {
  let row = 0;
  while (row < values.length && Number.isFinite(values[row])) row++;
  const flaw = row < values.length ? { row, cell: String(values[row]) } : undefined;
  return { kind: 'number', name: name === '' ? defaultName(j + 1) : name, position: j + 1, values, flaw };
}

/** The cells as the file had them, for copying to an output. */
export function cellsOf(column: Column): ArrayLike<number | string> {
  if (column.kind === 'text' || column.spellings === undefined) return column.values;
  return Array.from(column.values, (value, i) => column.spellings?.[i] ?? value);
}
