// Outlier scores as a command hands them over, from a new fit or a saved model.

import { descendingOrder } from '../../core/lists.js';
import type { OutlierModel } from '../../models/outliers/index.js';
import { plotScatter } from '../../plot/scatter.js';
import type { Applied } from '../model-use.js';
import { rowNumbers } from '../scores.js';

export const DEFAULT_FALSE_ALARM_RATE = 0.01;
const ALWAYS_DRAWN = 1000;

interface Flagged extends Pick<Applied, 'columns' | 'json'> {
  readonly plot: (title: string) => string;
  readonly threshold: number;
  /** How many rows are above the threshold. */
  readonly flagged: number;
  /** Every row, the highest score first. */
  readonly strangest: readonly number[];
}

export function flagOutliers(model: OutlierModel, scores: Float64Array, falseAlarmRate: number): Flagged {
  const threshold = model.threshold(falseAlarmRate);
  const above = Array.from(scores, (score) => score > threshold);
  const strangest = descendingOrder(scores);
  const columns = [
    { name: 'score', values: scores },
    { name: 'outlier', values: above.map(String) },
  ];
  const outliers = strangest.filter((row) => above[row]);
  return {
    columns,
    json: { falseAlarmRate, threshold, outliers, scores: Array.from(scores) },
    plot: (title) =>
      plotScatter(title, rowNumbers(scores.length), columns[0], columns[1], strangest.slice(0, ALWAYS_DRAWN)),
    threshold,
    flagged: outliers.length,
    strangest,
  };
}
