import { quote } from '../core/errors.js';

interface ColumnBase {
  /** From the header, or "column 3". */
  readonly name: string;
  /** Its place in the file, counted from 1. */
  readonly position: number;
  /** The first cell that held no finite number, or no label. It matters only if the column is used. */
  readonly flaw?: { readonly line: number; readonly cell: string } | undefined;
}

export interface NumberColumn extends ColumnBase {
  readonly kind: 'number';
  readonly values: readonly number[];
}

export interface TextColumn extends ColumnBase {
  readonly kind: 'text';
  readonly values: readonly string[];
}

export type Column = NumberColumn | TextColumn;

/** What was read from a file. */
export interface Table {
  readonly rows: number;
  readonly columns: readonly Column[];
  readonly hasHeader: boolean;
  /** Guesses that the user should hear of, as sentences. */
  readonly notes: readonly string[];
}

export function defaultName(position: number): string {
  return `column ${String(position)}`;
}

/** `column 3` or `column 3 ("Fp1")`, for messages. */
export function describeColumn({ name, position }: Column): string {
  return name === defaultName(position) ? name : `${defaultName(position)} (${quote(name)})`;
}
