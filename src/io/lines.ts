// Splits delimited text into rows of cells, and finds the delimiter.

import Papa from 'papaparse';
import { MercerError } from '../core/errors.js';
import { argMin } from '../core/lists.js';
import { isValue } from './cells.js';

/** `' '` stands for any run of blanks. */
const DELIMITERS = ['\t', ';', '|', ',', ' '];
const COMMENT = /^(#(?![a-z/0]+[!?]|n\/a)|%|\/\/)/i;
/** Guesses are made from this many rows at the top. */
export const SAMPLE_ROWS = 200;

export interface Row {
  /** Counted from 1. */
  readonly line: number;
  readonly cells: readonly string[];
  readonly comment: boolean;
}

function splitAtBlanks(line: string): string[] {
  // Only spaces and tabs: other blanks group thousands.
  return (line.match(/"[^"]*"|[^ \t]+/g) ?? []).map((cell) => cell.replace(/^"(.*)"$/, '$1'));
}

/** Calls `visit` with each row that is not empty, until it returns false. Lines must end in "\n". */
export function visitRows(text: string, delimiter: string, visit: (row: Row) => boolean): void {
  let line = 1;
  const take = (raw: readonly string[]): boolean => {
    const cells = raw.map((cell) => cell.trim());
    const proceed = cells.every((cell) => cell === '') || visit({ line, cells, comment: COMMENT.test(cells[0]) });
    line++;
    return proceed;
  };
  if (delimiter === ' ') {
    text.split('\n').every((content) => take(splitAtBlanks(content)));
    return;
  }
  const quoted = text.includes('"');
  Papa.parse<string[]>(text, {
    delimiter,
    newline: '\n',
    step({ data, errors }, parser) {
      if (errors.some((error) => error.code === 'MissingQuotes')) {
        throw new MercerError(
          'invalid-file',
          `Line ${String(line)} opens a quotation mark that is never closed. Close or remove it.`,
        );
      }
      if (!take(data)) parser.abort();
      if (quoted) line += data.join('').split('\n').length - 1;
    },
  });
}

export function sampleRows(text: string, delimiter: string): Row[] {
  const rows: Row[] = [];
  let content = 0;
  visitRows(text, delimiter, (row) => {
    rows.push(row);
    return row.comment || ++content < SAMPLE_ROWS;
  });
  return rows;
}

/** The number of cells up to the last one that is not empty. */
export function filledWidth({ cells }: Row): number {
  let width = cells.length;
  while (cells[width - 1] === '') width--;
  return width;
}

/** Text without any values is a table, of categories, only if it splits evenly. Otherwise its width is 0. */
function widthOfCategories(rows: readonly Row[]): number {
  const widths = rows.filter((row) => !row.comment).map(({ cells }) => cells.length);
  return widths.length > 2 && widths[0] > 1 && widths.every((width) => width === widths[0]) ? widths[0] : 0;
}

/** The most common width among rows that hold values; the greater on ties. */
export function usualWidth(rows: readonly Row[]): number {
  const widths = rows
    .filter((row) => !row.comment && row.cells.some(isValue))
    .map(filledWidth)
    .sort((a, b) => b - a);
  return (
    widths.at(argMin(widths.map((width) => -widths.filter((other) => other === width).length))) ??
    widthOfCategories(rows)
  );
}

/** The delimiter under which most of the text falls into cells that are values. */
export function guessDelimiter(text: string): string {
  const shares = DELIMITERS.map((delimiter) => {
    let rows: Row[];
    try {
      rows = sampleRows(text, delimiter).filter((row) => !row.comment);
    } catch {
      // Quotation marks may pair up under the right delimiter only. If under none, the real reading says so.
      return delimiter === ',' ? 0.01 : 0;
    }
    const cells = rows.flatMap((row) => row.cells).filter((cell) => cell !== '');
    // A table of categories has no values, and must still beat a delimiter that splits nothing.
    return usualWidth(rows) < 2 ? 0 : Math.max(1e-6, cells.filter(isValue).length / cells.length);
  });
  // Blanks split almost anything, so a delimiter earlier in the list wins a near tie.
  return DELIMITERS[shares.findIndex((share) => share >= 0.98 * Math.max(...shares))];
}
