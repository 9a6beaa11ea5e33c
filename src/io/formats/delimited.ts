// Reads text split by commas, semicolons, tabs, bars or blanks.

import { headOf, type Text } from '../decode.js';
import { readGrid } from '../grid.js';
import { guessDelimiter, type Row, splitRows } from '../lines.js';
import type { ReadOptions } from '../options.js';
import type { Table } from '../table.js';

/** Excel's way to declare the delimiter. */
const SEPARATOR_HINT = /^"?sep=([^"\r\n])/i;
const DELIMITER_NAMES: Readonly<Record<string, string | undefined>> = { '\t': 'tab', ' ': 'space' };

/** Whether a comma can stand inside a cell. If not, a pass in search of the decimal mark is spared. */
function mayHoldCommas({ blocks }: Text, delimiter: string): boolean {
  for (const block of blocks()) if (block.includes(delimiter === ',' ? '"' : ',')) return true;
  return false;
}

export function readDelimited(text: Text, bytes: number, options: ReadOptions): Table {
  const hint = SEPARATOR_HINT.exec(headOf(text))?.[1];
  const skip = options.skip ?? (hint === undefined ? 0 : 1);
  const rowsUnder = (delimiter: string): Iterable<Row> => splitRows(text.blocks(), delimiter, { ...options, skip });
  const delimiter = options.delimiter ?? hint ?? guessDelimiter(rowsUnder);
  const commaCountry = delimiter === ';';
  const decimal = options.decimal ?? (commaCountry || mayHoldCommas(text, delimiter) ? undefined : 'point');
  const table = readGrid({ rows: () => rowsUnder(delimiter), size: { bytes }, commaCountry }, { ...options, decimal });
  return { ...table, settings: { delimiter: DELIMITER_NAMES[delimiter] ?? delimiter, ...table.settings } };
}
