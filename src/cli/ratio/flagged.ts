// Outlier scores as a command hands them over, from a new fit or a saved model.

import { descendingOrder } from '../../core/lists.js';
import type { OutlierModel } from '../../models/outliers/index.js';
import { plotOutliers } from '../../plot/results/rows.js';
import { outlierColumns } from '../../reports/findings.js';
import type { Applied } from '../model-use.js';

export { DEFAULT_FALSE_ALARM_RATE } from '../../plot/results/rows.js';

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
  const strangest = descendingOrder(scores);
  const outliers = strangest.filter((row) => scores[row] > threshold);
  return {
    columns: outlierColumns(scores, threshold),
    json: { falseAlarmRate, threshold, outliers, scores: Array.from(scores) },
    plot: (title) => plotOutliers({ scores, model }, { title, falseAlarmRate }),
    threshold,
    flagged: outliers.length,
    strangest,
  };
}
