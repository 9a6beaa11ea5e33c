// Reads and writes delimited text.

import Papa from 'papaparse';
import { count, MercerError } from '../core/errors.js';
import { type DecimalMark, isMissingLabel, parseNumber } from './cells.js';
import { decodeText } from './decode.js';
import { findDecimalMark, findLayout, type Layout } from './layout.js';
import { filledWidth, guessDelimiter, sampleRows, visitRows } from './lines.js';
import { type Column, defaultName, type Table } from './table.js';

/** Each overrides a guess. */
export interface DelimitedOptions {
  readonly delimiter?: string | undefined;
  readonly decimal?: DecimalMark | undefined;
  readonly header?: boolean | undefined;
  readonly encoding?: string | undefined;
}

/** Excel's way to declare the delimiter. */
const SEPARATOR_HINT = /^"?sep=(.)"?[^\n]*/i;

function readColumns(
  text: string,
  delimiter: string,
  { names, numeric, firstLine }: Layout,
  mark: DecimalMark,
): Column[] {
  const numbers = numeric.map((): number[] => []);
  const texts = numeric.map((): string[] => []);
  const flaws: Column['flaw'][] = [];
  visitRows(text, delimiter, (row) => {
    const { line, cells } = row;
    if (row.comment || line < firstLine) return true;
    if (cells.length < numeric.length || filledWidth(row) > numeric.length) {
      throw new MercerError(
        'invalid-file',
        `Line ${String(line)} has ${count(filledWidth(row), 'value')}, but the table has ${count(numeric.length, 'column')}. Mend or remove that line.`,
      );
    }
    for (let j = 0; j < numeric.length; j++) {
      if (!numeric[j]) {
        if (isMissingLabel(cells[j])) flaws[j] ??= { line, cell: cells[j] };
        texts[j].push(cells[j]);
        continue;
      }
      const value = parseNumber(cells[j], mark);
      if (!Number.isFinite(value)) flaws[j] ??= { line, cell: cells[j] };
      numbers[j].push(value);
    }
    return true;
  });
  return numeric.map((isNumber, j): Column => {
    const given = names?.[j] ?? '';
    const label = { name: given === '' ? defaultName(j + 1) : given, position: j + 1 };
    return isNumber
      ? { ...label, kind: 'number', values: numbers[j], flaw: flaws[j] }
      : { ...label, kind: 'text', values: texts[j], flaw: flaws[j] };
  });
}

/** Reads a table, with or without a header, split by commas, semicolons, tabs, bars or blanks. */
export function readDelimited(bytes: Uint8Array, options: DelimitedOptions = {}): Table {
  const decoded = decodeText(bytes, options.encoding);
  // Ctrl-Z ends some files from DOS programs.
  const whole = (decoded.text.endsWith('\x1a') ? decoded.text.slice(0, -1) : decoded.text).replace(/\r*\n|\r/g, '\n');
  const text = whole.replace(SEPARATOR_HINT, '');
  const delimiter = options.delimiter ?? SEPARATOR_HINT.exec(whole)?.[1] ?? guessDelimiter(text);
  const sample = sampleRows(text, delimiter);
  const layout = findLayout(sample, options.header);
  const data = sample.filter((row) => !row.comment && row.line >= layout.firstLine);
  const columns = readColumns(
    text,
    delimiter,
    layout,
    options.decimal ?? findDecimalMark(data, layout.numeric, delimiter),
  );

  const notes = [...decoded.notes];
  if (layout.skippedLines.length > 0) {
    const lines = `${layout.skippedLines.length === 1 ? 'line' : 'lines'} ${layout.skippedLines.join(', ')}`;
    notes.push(`Skipped ${lines} above the data, as a title or units.`);
  }
  return { rows: columns[0].values.length, columns, hasHeader: layout.names !== undefined, notes };
}

/** A spreadsheet would run such a cell as a formula. A plain signed number is safe. */
const FORMULA = /^(?![-+]?[\d.]+(e[-+]?\d+)?$)[=+\-@\t\r]/i;
const ROWS_PER_PIECE = 4096;

/** CSV with a header, in pieces, so that no string grows with the rows. Numbers read back to the same bits. */
export function* writeDelimited(
  columns: readonly { readonly name: string; readonly values: ArrayLike<number | string> }[],
): Generator<string> {
  const format = (rows: (number | string)[][]): string =>
    `${Papa.unparse(rows, { newline: '\n', escapeFormulae: FORMULA })}\n`;
  yield format([columns.map((column) => column.name)]);
  const rows = columns[0].values.length;
  for (let first = 0; first < rows; first += ROWS_PER_PIECE) {
    const length = Math.min(ROWS_PER_PIECE, rows - first);
    yield format(Array.from({ length }, (_, i) => columns.map((column) => column.values[first + i])));
  }
}
