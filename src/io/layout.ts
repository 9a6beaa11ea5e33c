// Works out, from the top of a table, where the header and the data are.

import { range } from '../core/lists.js';
import { isMissing, isNumeric, isValue } from './cells.js';
import { invalidFile } from './limits.js';
import { filledWidth, type Row, usualWidth } from './lines.js';

export interface Layout {
  readonly names: readonly string[] | undefined;
  /** For each column, whether it holds numbers. */
  readonly numeric: readonly boolean[];
  /** How many rows, comments apart, stand above the data. */
  readonly rowsAbove: number;
  readonly headerRow: Row | undefined;
  /** Rows above the data that were neither the header nor comments. */
  readonly skipped: readonly Row[];
}

function mostly(rows: readonly Row[], column: number, test: (cell: string) => boolean): boolean {
  const present = rows.map((row) => row.cells.at(column) ?? '').filter((cell) => !isMissing(cell));
  return 2 * present.filter(test).length >= present.length;
}

/** pandas and NumPy name columns 0, 1, 2, … by default. Above data with fractions, such a row is no sample. */
function countsColumns(row: Row, below: readonly Row[]): boolean {
  const cells = row.cells.slice(row.cells[0] === '' ? 1 : 0, filledWidth(row));
  const counting = cells.length > 1 && cells.every((cell, j) => cell === String(j));
  return (
    counting &&
    below.some((other) => other.cells.some(isNumeric)) &&
    below.every((other) => other.cells.some((cell) => /[.,]/.test(cell)))
  );
}

/** In a table with no numbers, a header shows only by holding words that do not come again below it. */
function namesCategories(row: Row, below: readonly Row[]): boolean {
  return row.cells.every((cell, j) => cell === '' || below.every((other) => other.cells[j] !== cell));
}

/** Whether a row near the top is data. A row of data with a bad cell must count, so that the cell is reported. */
function looksLikeData(row: Row, valueColumns: readonly number[], belowHeader: boolean): boolean {
  const cells = valueColumns.map((j) => row.cells.at(j) ?? '');
  const words = cells.filter((cell) => !isValue(cell) && !isMissing(cell));
  const values = cells.filter(isValue).length;
  if (values === 0) return words.length === 0 && cells.some((cell) => /^(na|nan|n\/a|null)$/i.test(cell));
  // "time, 400, 410" and "Sample rate, 250" are not data.
  const labelled = !belowHeader && words[0] === cells[0] && /^\p{L}/u.test(cells[0]);
  return !labelled && words.length <= values;
}

function namesIn(row: Row, width: number): string[] | undefined {
  let cells = row.cells.slice(0, filledWidth(row));
  if (row.comment) {
    const rest = [cells[0].replace(/^[#%/]+\s*/, ''), ...cells.slice(1)];
    if (rest[0] !== '') cells = rest;
    else if (cells.length > width) cells = rest.slice(1);
    return cells.length === width ? cells : undefined;
  }
  // R leaves the column of row names out of the header.
  if (row.cells.length === width - 1 && width > 2) cells = ['', ...cells];
  return cells.length >= width && cells.filter((cell) => cell !== '').length >= width - 1 ? cells : undefined;
}

export function findLayout(sample: readonly Row[], header: boolean | undefined): Layout {
  const rows = sample.filter((row) => !row.comment);
  const width = usualWidth(rows);
  if (width === 0)
    throw invalidFile(
      `The file has no rows of numbers. ${rows.length < sample.length ? 'If its lines start with #, pass --no-comments.' : 'Pass a table with a sample in each row.'}`,
    );
  const body = rows.slice(Math.floor(rows.length / 2));
  const valueColumns = range(width).filter((j) => mostly(body, j, isValue));
  const firstWide = rows.findIndex((row) => namesIn(row, width) && !row.cells.slice(1).every(isValue));
  let first =
    header === false
      ? 0
      : Math.max(
          0,
          rows.findIndex((row, i) => looksLikeData(row, valueColumns, firstWide >= 0 && firstWide < i)),
        );
  const isHeader = valueColumns.length === 0 ? namesCategories : countsColumns;
  if (header !== false && first === 0 && rows.length > 1 && (header === true || isHeader(rows[0], rows.slice(1))))
    first = 1;

  const above = rows.slice(0, first);
  const lastComment = sample
    .slice(0, sample.indexOf(rows[first]))
    .filter((row) => row.comment)
    .slice(-1);
  const candidates = header === false ? [] : [...above, ...lastComment];
  const headerRow =
    candidates.find((row) => namesIn(row, width)?.length === width) ?? candidates.find((row) => namesIn(row, width));
  const names = headerRow && namesIn(headerRow, width);
  const data = rows.slice(first);
  return {
    names,
    numeric: range(names?.length ?? width).map((j) => mostly(data, j, isNumeric)),
    rowsAbove: first,
    headerRow,
    skipped: above.filter((row) => row !== headerRow),
  };
}
