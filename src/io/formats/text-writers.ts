// Writes CSV and JSON in pieces, so that no string grows with the rows. Numbers read back to the same bits.

import Papa from 'papaparse';
import { range } from '../../core/lists.js';

export interface NamedValues {
  readonly name: string;
  /** NaN stands for a missing value. */
  readonly values: ArrayLike<number | string>;
}

/** A spreadsheet would run such a cell as a formula. A plain signed number is safe. */
const FORMULA = /^(?![-+]?[\d.]+(e[-+]?\d+)?$)[=+\-@\t\r]/i;
const CELLS_PER_PIECE = 2 ** 15;

function* inPieces(columns: readonly NamedValues[], line: (i: number) => string): Generator<string> {
  const [rows, step] = [columns[0].values.length, Math.ceil(CELLS_PER_PIECE / columns.length)];
  for (let first = 0; first < rows; first += step)
    yield range(Math.min(step, rows - first))
      .map((i) => line(first + i))
      .join('');
}

export function* csvPieces(columns: readonly NamedValues[], delimiter = ','): Generator<string> {
  // A spreadsheet set to another country splits at other characters, and must find no formula behind them.
  const quotes = (text: string): boolean => /[;\t,]/.test(text);
  const spell = (cell: number | string): string => {
    if (typeof cell === 'string') return Papa.unparse([[cell]], { delimiter, escapeFormulae: FORMULA, quotes });
    return Number.isNaN(cell) ? '' : String(cell);
  };
  yield `${columns.map(({ name }) => spell(name)).join(delimiter)}\n`;
  yield* inPieces(columns, (i) => {
    const cells = columns.map(({ values }) => spell(values[i]));
    // Readers pass over an empty line, which would shift the rows below it.
    return `${(cells.some((cell) => cell !== '') ? cells : cells.fill('NaN')).join(delimiter)}\n`;
  });
}

/** An array of records, or with `lines` a record on each line. A repeated name gets a number. */
export function* jsonPieces(columns: readonly NamedValues[], lines: boolean): Generator<string> {
  const taken = new Set<string>();
  const keys = columns.map(({ name }) => {
    let key = name;
    for (let copy = 2; taken.has(key); copy++) key = `${name} (${String(copy)})`;
    taken.add(key);
    return JSON.stringify(key);
  });
  const last = columns[0].values.length - 1;
  const record = (i: number): string =>
    columns.map(({ values }, j) => `${keys[j]}:${JSON.stringify(values[i])}`).join();
  if (!lines) yield '[\n';
  yield* inPieces(columns, (i) => `{${record(i)}}${lines || i === last ? '' : ','}\n`);
  if (!lines) yield ']\n';
}
