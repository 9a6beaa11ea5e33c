import { type Diagnostics, makeDiagnostics, type RunOptions } from '../core/diagnostics.js';
import { range } from '../core/lists.js';
import { oneOf, pickRules, readOptions, type Rules } from '../core/options.js';
import { type Label, pickRows, type TableInput } from '../core/variables.js';
import { effectiveSampleSize, withMeanOne } from '../numerics/row-weights.js';
import { halvedWeights, type LabelledHistory, overlapWarnings, readHistory } from '../ratio/tsjd/history.js';
import { fitTsjd, tsjdRules } from '../ratio/tsjd/index.js';
import { fitULSIF } from '../ratio/ulsif/index.js';

export const HISTORY_METHODS = ['tsjd', 'ulsif', 'recent', 'all'] as const;
export type HistoryMethod = (typeof HISTORY_METHODS)[number];

export interface HistoryWeightsOptions extends RunOptions {
  /** How many of the last rows stand for the present. Default: a tenth. */
  readonly recent?: number;
  /**
   * `'tsjd'` judges an old row by its features and class together, and `'ulsif'` by its features alone. To compare
   * with, `'recent'` drops the old rows and `'all'` counts every row equally. Default: `'tsjd'`.
   */
  readonly method?: HistoryMethod;
  /** Whether numeric columns are brought to variance 1. Default: true. */
  readonly standardize?: boolean;
}

export const historyWeightsRules: Rules<HistoryWeightsOptions> = {
  ...pickRules(tsjdRules, ['recent', 'standardize', 'seed', 'onProgress']),
  method: oneOf(HISTORY_METHODS),
};

export interface HistoryWeights {
  /** One for each row, with mean 1. */
  readonly weights: Float64Array;
  /** (Σw)²/Σw²: how many equally weighted rows they are worth. */
  readonly effectiveSampleSize: number;
  readonly recent: number;
  readonly method: HistoryMethod;
  readonly diagnostics: Diagnostics;
}

const CALLER = 'historyWeights';

function weigh(
  history: LabelledHistory,
  method: HistoryMethod,
  options: Omit<HistoryWeightsOptions, 'method'>,
): Pick<HistoryWeights, 'weights' | 'diagnostics'> {
  if (method === 'tsjd') return fitTsjd(CALLER, history, options);
  const { table, recent, warnings } = history;
  const old = table.rows - recent;
  if (method !== 'ulsif') {
    const weights = new Float64Array(table.rows).fill(1).fill(Number(method === 'all'), 0, old);
    return { weights, diagnostics: makeDiagnostics(true, 0, []) };
  }
  // Leave-one-out needs two rows on a side, and a row twice has the same distribution.
  const side = (first: number, size: number): number[] => range(Math.max(2, size)).map((i) => first + (i % size));
  const model = fitULSIF(CALLER, [pickRows(table, side(old, recent)), pickRows(table, side(0, old))], options);
  const columns = table.columns.map(({ values, levels }, j) => ({
    name: table.names?.[j] ?? String(j),
    values: levels ? Array.from(values, (code) => levels[code]) : values,
  }));
  const ratios = model.ratio({ columns });
  // The model's own warnings ask for options that this task does not have.
  const diagnostics = makeDiagnostics(true, 0, [...warnings, ...overlapWarnings(ratios, old)]);
  return { weights: halvedWeights(ratios.subarray(0, old), recent), diagnostics };
}

/**
 * Which old rows still hold? Weights labelled rows in time order, so that a classifier can learn from those that fit
 * the recent rows, and ignore those that drift has made wrong.
 *
 * @example
 * const X = Array.from({ length: 200 }, (_, t) => [Math.sin(t)]);
 * const y = X.map(([x], t) => (t < 80 ? x < 0 : x > 0));
 * const model = lspc(X, y, { weights: historyWeights(X, y, { recent: 40 }).weights });
 */
export function historyWeights(X: TableInput, y: ArrayLike<Label>, options?: HistoryWeightsOptions): HistoryWeights {
  const { method = 'tsjd', ...settings } = readOptions(CALLER, options, historyWeightsRules);
  const history = readHistory(CALLER, X, y, settings.recent);
  const { weights, diagnostics } = weigh(history, method, settings);
  return Object.freeze({
    weights: withMeanOne(weights),
    effectiveSampleSize: effectiveSampleSize(weights),
    recent: history.recent,
    method,
    diagnostics,
  });
}
