// The public plots that have a dot for each row.

import { count, MercerError } from '../../core/errors.js';
import { isList } from '../../core/input.js';
import { descendingOrder, range } from '../../core/lists.js';
import { positiveNumber, readOptions, type Rules } from '../../core/options.js';
import type { Label, TableInput } from '../../core/variables.js';
import type { Clusters } from '../../tasks/cluster.js';
import type { OutlierScores } from '../../tasks/score-outliers.js';
import { rowNumbers } from '../axis.js';
import { plotCounts } from '../bars.js';
import { planeOf } from '../projection.js';
import { isClass, MOST_CLASSES, plotScatter } from '../scatter.js';
import { type PlotOptions, plotRules, readSeries, requireResult } from './arguments.js';

export interface OutlierPlotOptions extends PlotOptions {
  /** The share of normal rows that would be marked. Default: 0.01. */
  readonly falseAlarmRate?: number | undefined;
}

export interface ClassPlotOptions extends PlotOptions {
  /** The labels as `classify` got them. The rows that had one are ringed, if there are at most 300. */
  readonly given?: ArrayLike<Label | null> | undefined;
  /** The legend's heading. Default: `'class'`. */
  readonly name?: string | undefined;
}

export const DEFAULT_FALSE_ALARM_RATE = 0.01;
const ALWAYS_DRAWN = 1000;
const MOST_RINGED = 300;

const outlierRules: Rules<OutlierPlotOptions> = { ...plotRules, falseAlarmRate: positiveNumber(0.5) };
const classRules: Rules<ClassPlotOptions> = {
  ...plotRules,
  given: { expects: 'an array with a label or null for each row', accepts: isList },
  name: plotRules.title,
};

/**
 * Each row's score from `scoreOutliers`, with those above the threshold marked, as SVG.
 *
 * @example
 * const svg = plotOutliers(scoreOutliers(payments), { falseAlarmRate: 0.005 });
 */
export function plotOutliers(result: Pick<OutlierScores, 'scores' | 'model'>, options?: OutlierPlotOptions): string {
  requireResult('plotOutliers', result, 'scoreOutliers', ['scores', 'model']);
  const chosen = readOptions('plotOutliers', options, outlierRules);
  const { title = 'How strange each row is', falseAlarmRate = DEFAULT_FALSE_ALARM_RATE } = chosen;
  const { scores, model } = result;
  const threshold = model.threshold(falseAlarmRate);
  const marks = { name: 'outlier', values: Array.from(scores, (score) => (score > threshold ? 'yes' : 'no')) };
  const highest = descendingOrder(scores).slice(0, ALWAYS_DRAWN);
  return plotScatter(title, rowNumbers(scores.length), { name: 'score', values: scores }, marks, highest, [], chosen);
}

/**
 * The rows of X in the colours of their clusters, as SVG. More than two columns are shown by their first principal
 * components. The smallest clusters share a colour when there are more than ten.
 *
 * @example
 * const svg = plotClusters(customers, cluster(customers));
 */
export function plotClusters(X: TableInput, result: Pick<Clusters, 'labels'>, options?: PlotOptions): string {
  requireResult('plotClusters', result, 'cluster', ['labels']);
  const { labels } = result;
  const { title = count(new Set(labels).size, 'cluster'), ...look } = readOptions('plotClusters', options, plotRules);
  const [x, y] = planeOf(readSeries('plotClusters', X, labels.length));
  const last = MOST_CLASSES - 1;
  const crowded = labels.some((label) => label > last);
  const values = labels.map((label) => (crowded && label >= last ? `${String(last)} and up` : String(label)));
  return plotScatter(title, x, y, { name: 'cluster', values }, [], [], look);
}

/**
 * The rows of X in the colours of their classes from `classify`, as SVG. More than ten classes are counted in bars.
 *
 * @example
 * const svg = plotClasses(birds, classify(birds, species), { given: species });
 */
export function plotClasses(
  X: TableInput,
  result: { readonly labels: readonly Label[] },
  options?: ClassPlotOptions,
): string {
  requireResult('plotClasses', result, 'classify', ['labels']);
  const {
    title = 'The class of each row',
    name = 'class',
    given,
    ...look
  } = readOptions('plotClasses', options, classRules);
  if (result.labels.some(isList))
    throw new MercerError('invalid-input', 'plotClasses: the result holds tags. Pass one with a class for each row.');
  const filled = { name, values: result.labels.map(String) };
  const columns = readSeries('plotClasses', X, filled.values.length);
  if (!isClass(filled)) {
    const counts = new Map<string, number>();
    for (const label of filled.values) counts.set(label, (counts.get(label) ?? 0) + 1);
    return plotCounts(options?.title ?? 'Rows in each class', [...counts.keys()], [...counts.values()], look);
  }
  const [x, y] = planeOf(columns);
  const known = range(filled.values.length).filter((i) => (given?.[i] ?? null) !== null);
  const ringed = known.length <= MOST_RINGED && known.length < filled.values.length ? known : [];
  return plotScatter(title, x, y, filled, [], ringed, look);
}
