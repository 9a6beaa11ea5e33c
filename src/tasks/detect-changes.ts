import { runDreCusum } from '../changes/dre-cusum/index.js';
import { strongest, thinOut } from '../changes/search.js';
import { type Found, segmentSeries } from '../changes/segmentation.js';
import { type Diagnostics, makeDiagnostics, type RunOptions } from '../core/diagnostics.js';
import { count as counted } from '../core/errors.js';
import { type MatrixInput, type NumericTable, readTable } from '../core/input.js';
import { oneOf, readOptions, type Rules, runRules, wholeNumber } from '../core/options.js';

export const CHANGE_METHODS = ['kernel', 'dreCusum'] as const;
export type ChangeMethod = (typeof CHANGE_METHODS)[number];

export interface DetectChangesOptions extends RunOptions {
  /** How many changes to give, the strongest ones. Default: as many as stand out from the noise. */
  readonly count?: number;
  /** `'kernel'` allows for trends and autocorrelation, and `'dreCusum'` assumes independent rows. Default: `'kernel'`. */
  readonly method?: ChangeMethod;
  /** The fewest rows between two changes. Default: 5, or less in a series of under 25 rows; 10 for `'dreCusum'`. */
  readonly minLength?: number;
}

export interface Changes {
  /** The first row of each new segment, counted from 0 and ascending. */
  readonly changePoints: readonly number[];
  /** The evidence for each change over the least that is reported, so above 1 unless `count` forced it. */
  readonly scores: Float64Array;
  readonly method: ChangeMethod;
  readonly diagnostics: Diagnostics;
}

export const detectChangesRules: Rules<DetectChangesOptions> = {
  count: wholeNumber(0),
  method: oneOf(CHANGE_METHODS),
  minLength: wholeNumber(2),
  ...runRules,
};

const CALLER = 'detectChanges';
const LEAST_Z = 4.5;

function byRatios(table: NumericTable, { count, minLength = 1, seed, onProgress }: DetectChangesOptions): Found {
  const { changePoints, scores, diagnostics } = runDreCusum(CALLER, table, { seed, onProgress, threshold: LEAST_Z });
  const changes = thinOut(
    changePoints.map((row, k) => ({ row, score: scores[k] / LEAST_Z })),
    minLength,
  );
  return { ...diagnostics, changes: strongest(changes, count ?? Infinity) };
}

/**
 * Finds where a series changes in level, slope, spread, shape or correlation. It needs no penalty and no count, and
 * allows for autocorrelated noise. Rows are times, in order.
 *
 * @example
 * const { changePoints, scores } = detectChanges(readings);
 */
export function detectChanges(series: MatrixInput, options?: DetectChangesOptions): Changes {
  const chosen = readOptions(CALLER, options, detectChangesRules);
  const { method = 'kernel', count } = chosen;
  const table = readTable(`${CALLER}: series`, series);
  const found = method === 'kernel' ? segmentSeries(CALLER, table, chosen) : byRatios(table, chosen);
  const { changes } = found;
  const warnings = [...found.warnings];
  if (count !== undefined && changes.length < count)
    warnings.push({
      code: 'count-missed',
      message: `The series has grounds or room for only ${counted(changes.length, 'change')}, not ${String(count)}. Ask for fewer.`,
    });
  if (table.rows < 4)
    warnings.push({
      code: 'few-rows',
      message: `No change can be seen in ${counted(table.rows, 'row')}. Each row must be a time. If each is a channel, swap the rows and columns.`,
    });
  return Object.freeze({
    changePoints: Object.freeze(changes.map(({ row }) => row)),
    scores: Float64Array.from(changes, ({ score }) => score),
    method,
    diagnostics: makeDiagnostics(true, found.iterations, warnings),
  });
}
