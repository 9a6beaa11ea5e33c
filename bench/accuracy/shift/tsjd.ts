// Matsuno, "Training Data Soft Selection via Joint Density Ratio Estimation": a planted local drift, and table 2's row
// on Weather, with `kernelLogistic` in place of the paper's network.

import { range, sumOf } from '../../../src/core/lists.js';
import { Random } from '../../../src/datasets/index.js';
import { type Classifier, historyWeights, kernelLogistic, lspc, tsjd, type TsjdOptions } from '../../../src/index.js';
import { atLeast, atMost, estimate, type Figure, within } from '../figures.js';
import { readRows } from '../real-data.js';

function errorOf(model: Classifier, X: number[][], y: readonly unknown[]): number {
  return (100 * model.predict(X).filter((label, i) => label !== y[i]).length) / y.length;
}

function localDrift(seed: number, options: TsjdOptions): number[] {
  const random = new Random(seed);
  const rows = range(7000).map(() => [2 * random.uniform() - 1, 2 * random.uniform() - 1]);
  const labels = rows.map(([u, v], t) => (v > 0 !== (t < 1800 && u > 0)) !== random.uniform() < 0.1);
  const [X, y] = [rows.slice(0, 2000), labels.slice(0, 2000)];
  const { ratios, weights } = tsjd(X, y, { recent: 200, seed, ...options });
  const groupOf = (t: number): number => (X[t][0] <= 0 ? 1 : X[t][1] > 0 === y[t] ? 2 : 0);
  const groups = range(3).map((group) => ratios.filter((_, t) => groupOf(t) === group));
  const learner = { centres: range(100).map((k) => 1800 + k), bandwidth: 0.3, regularization: 1e-3 };
  const errors = [weights, range(2000).map((t) => Number(t >= 1800) / 200), range(2000).map(() => 1 / 2000)].map(
    (shares) => errorOf(lspc(X, y, { ...learner, weights: shares }), rows.slice(2000), labels.slice(2000)),
  );
  return [...[...groups, ratios].map((values) => sumOf(values) / values.length), ...errors];
}

function* localDriftFigures(title: string, options: TsjdOptions): Generator<Figure> {
  const runs = range(8).map((seed) => localDrift(seed, options));
  const [low, level, high, all, error, recent, equal] = range(7).map((k) => estimate(runs.map((run) => run[k])));
  yield { what: `${title}: mean ratio where the truth is 1/9`, ours: low, bar: atMost(low, 0.5) };
  yield { what: 'where it is 1', ours: level, bar: within(level, 0.7, 1.4) };
  yield { what: 'where it is 9', ours: high, bar: atLeast(high, 5) };
  yield { what: 'over all old rows', ours: all, bar: within(all, 0.95, 1.05) };
  yield { what: 'Error of lspc on all rows, %', ours: equal };
  yield { what: 'on recent rows', ours: recent };
  yield { what: 'with TSJD', ours: error, bar: within(error, 0, Math.min(13, recent.mean + 1)) };
}

export function* tsjdExperiment(): Generator<Figure> {
  // 2σ² is a quarter of the median squared distance in the square.
  yield* localDriftFigures('Fixed settings', {
    bandwidth: 0.36,
    labelSimilarity: 0,
    penalty: 10,
    steps: 300,
    bias: false,
  });
  yield* localDriftFigures('Tuned', {});
}

export function* weatherExperiment(): Generator<Figure> {
  const rows = readRows('drift/weather.csv')
    .slice(1)
    .map((row) => row.map(Number));
  const random = new Random(0);
  const starts = range(30).map(() => random.integer(rows.length - 10_100));
  const split = (first: number, size: number): [number[][], number[]] => {
    const part = rows.slice(first, first + size);
    return [part.map((row) => row.slice(0, 8)), part.map((row) => row[8])];
  };
  for (const [method, published] of [
    ['recent', '20.70'],
    ['all', '18.93'],
    ['ulsif', '21.03'],
    ['tsjd', '19.23'],
  ] as const) {
    const errors = starts.map((start) => {
      const [X, y] = split(start, 10_000);
      const { weights } = historyWeights(X, y, { recent: 1000, method });
      return errorOf(kernelLogistic(X, y, { weights, centres: 100 }), ...split(start + 10_000, 100));
    });
    yield { what: `Weather, 1,000 recent rows, '${method}': error, %`, ours: estimate(errors), published };
  }
}
