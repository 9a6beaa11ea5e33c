import { range } from '../../src/core/lists.js';
import { historyWeights, kernelLogistic, kernelMeanMatching, type Matrix } from '../../src/index.js';
import { duration, firstCall, type FirstCalls, memoryRow, type Row, scalingRow } from './measure.js';

const outcomesOf = (X: Matrix): number[] =>
  range(X.rows).map((i) => X.get(i, 0) * X.get(i, 1) + X.get(i, 2) + Math.sin(i));

function labelled(fit: (X: Matrix, labels: boolean[]) => unknown): FirstCalls[string] {
  return (X) => {
    const labels = outcomesOf(X).map((value) => value > 0);
    return () => fit(X, labels);
  };
}

function testRows({ data, cols }: Matrix, rows: number): { data: Float64Array; rows: number; cols: number } {
  return { data: data.slice(0, rows * cols).map((value) => 0.8 * value + 0.1), rows, cols };
}

export const shiftCalls: FirstCalls = {
  historyWeights: labelled(historyWeights),
  kernelLogistic: labelled(kernelLogistic),
  vfkmm: (X) => () => kernelMeanMatching({ train: X, test: testRows(X, 5000) }, { method: 'vfkmm', sampleSize: 200 }),
};

export async function* shiftSuite(): AsyncGenerator<Row> {
  for (const name of ['historyWeights', 'kernelLogistic']) {
    const work = `${name}, 100,000 × 8`;
    const [small, large] = [10_000, 100_000].map((rows) => firstCall(name, rows, 8));
    yield scalingRow(`${work}, first call`, large.milliseconds, small.milliseconds, 15);
    yield memoryRow(work, large.extraBytes, 500);
  }
  const [single, double] = [10_000, 20_000].map((rows) => firstCall('vfkmm', rows, 8).milliseconds);
  const row = scalingRow('VFKMM, 20,000 × 8, first call', double, single, 2.5);
  yield await Promise.resolve({ ...row, against: `half the rows: ${duration(single)}` });
}
