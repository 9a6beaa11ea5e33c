// Checks what the public plots are given.

import { count, describeValue, MercerError } from '../../core/errors.js';
import { isRecord } from '../../core/input.js';
import { flag, oneOf, type Rules, wholeNumber } from '../../core/options.js';
import { readVariables, type TableInput } from '../../core/variables.js';
import type { Series } from '../axis.js';
import { THEMES } from '../colours.js';
import type { Look } from '../figure.js';

/** The options of every plot. */
export interface PlotOptions extends Look {
  /** The heading, which is also the picture's accessible name. Default: the finding, in a few words. */
  readonly title?: string | undefined;
}

export const plotRules: Rules<PlotOptions> = {
  title: { expects: 'text', accepts: (value) => typeof value === 'string' },
  width: wholeNumber(240, 10_000),
  theme: oneOf(THEMES),
  showTitle: flag,
};

/** Refuses what lacks one of the `fields` that `task` returns. */
export function requireResult(caller: string, result: unknown, task: string, fields: readonly string[]): void {
  const missing = fields.find((field) => !isRecord(result) || result[field] === undefined);
  if (missing === undefined) return;
  const found = isRecord(result) ? `has no ${missing}` : `is ${describeValue(result)}`;
  throw new MercerError('invalid-input', `${caller}: the result ${found}. Pass what ${task} returned.`);
}

/** The named columns of X, which must have as many `rows` as the result, if those are given. */
export function readSeries(caller: string, X: TableInput, rows?: number): Series[] {
  const table = readVariables(`${caller}: X`, X);
  if (rows !== undefined && table.rows !== rows)
    throw new MercerError(
      'invalid-input',
      `${caller}: X has ${count(table.rows, 'row')}, but the result has ${String(rows)}. Pass the data that it came from.`,
    );
  return table.columns.map(({ values, levels }, j) => ({
    name: table.names?.[j] ?? `column ${String(j + 1)}`,
    values: levels ? Array.from(values, (level) => String(levels[level])) : values,
  }));
}
