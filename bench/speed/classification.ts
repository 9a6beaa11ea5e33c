import { range } from '../../src/core/lists.js';
import { classify, Matrix, multiLabelLspc } from '../../src/index.js';
import { taggedTable } from '../accuracy/classification/tables.js';
import { hasData } from '../accuracy/real-data.js';
import { firstCall, type FirstCalls, memoryRow, type Row, scalingRow, speedRow } from './measure.js';
import type { Python } from './peers.js';

function withLabels(most: number): FirstCalls[string] {
  return (X) => {
    const labels = range(X.rows).map((i) => (i < most ? X.get(i, 0) > X.get(i, 1) : null));
    return () => classify(X, labels);
  };
}

export const classificationCalls: FirstCalls = {
  'classify from 50 labels': withLabels(50),
  'classify from all labels': withLabels(Infinity),
};

/** The ridges times the couplings that `multiLabelLspc` tries at each width. */
const SETTINGS_PER_WIDTH = 54;

/** The SVMs' search would take many minutes, so one setting is timed and multiplied. */
async function onYeast(python: Python | undefined): Promise<Row> {
  const work = 'multiLabelLspc on yeast';
  if (!hasData('multilabel')) return { work, ours: 'the data are missing', against: '', result: '' };
  const table = taggedTable('yeast', 'train');
  const [rows, tags] = [Matrix.from(table.rows), Matrix.from(table.tags)];
  await python?.load('rows', rows);
  await python?.load('tags', tags);
  let settings = 0;
  const started = performance.now();
  multiLabelLspc(rows, tags, { onProgress: ({ completed }) => void (settings = SETTINGS_PER_WIDTH * completed) });
  const ours = performance.now() - started;
  const each = (await python?.ask('svm_search', { penalties: [1] }))?.milliseconds ?? NaN;
  const peer = `five folds of scikit-learn's SVMs, ${String(settings)} × the time of one setting`;
  return speedRow(`${work}, ${String(settings)} settings`, ours, peer, settings * each, 1);
}

export async function* classificationSuite(python: Python | undefined): AsyncGenerator<Row> {
  yield await onYeast(python);
  for (const name of Object.keys(classificationCalls)) {
    const work = `${name}, 100,000 × 10`;
    const [small, large] = [10_000, 100_000].map((rows) => firstCall(name, rows, 10));
    yield scalingRow(`${work}, first call`, large.milliseconds, small.milliseconds, 15);
    yield memoryRow(work, large.extraBytes, 500);
  }
}
