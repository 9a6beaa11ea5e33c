// Kato, "Robust Covariate Shift Adaptation for Density-Ratio Estimation", tables 1 and 2, with Model 1's missing
// coefficient taken as ½; and how often the intervals cover.

import { range, sumOver } from '../../../src/core/lists.js';
import { Random } from '../../../src/datasets/index.js';
import { type DoublyRobustOptions, doublyRobustRegression } from '../../../src/index.js';
import { atMost, estimate, type Figure, within } from '../figures.js';

type Surface = (row: number[]) => number;

const quadratic: Surface = ([u, v]) => (1 + u + v + (u + v) ** 2) / 2;
const chance: Surface = ([u, v]) => 1 / (1 + Math.exp(2 * u + 3 * v));

/** The mean squared distance from E[y | x] on fresh test rows, in each trial. */
function excessErrors(truth: Surface, options: DoublyRobustOptions, trials: number): number[] {
  return range(trials).map((seed) => {
    const random = new Random(seed);
    const [from, to] = range(2).map(() => range(2).map(() => 2 * random.uniform() - 1));
    const draw = (size: number, centre: number[]): number[][] =>
      range(size).map(() => centre.map((mean) => mean + random.normal()));
    const [train, test, fresh] = [draw(1000, from), draw(500, to), draw(2000, to)];
    const y = train.map((row) =>
      truth === chance ? Number(random.uniform() < truth(row)) : truth(row) + random.normal(),
    );
    const predicted = doublyRobustRegression({ train, test }, y, { ...options, seed }).predict(fresh);
    return sumOver(fresh.length, (i) => (predicted[i] - truth(fresh[i])) ** 2) / fresh.length;
  });
}

export function* doublyRobustExperiment(): Generator<Figure> {
  const errorOf = (options: DoublyRobustOptions, trials = 200): Figure['ours'] =>
    estimate(excessErrors(quadratic, options, trials).map((excess) => 1 + excess));
  const [ols, wls, dr] = (['ols', 'wls', 'dr'] as const).map((method) =>
    errorOf({ method, crossFit: method === 'dr' }),
  );
  yield { what: 'Model 1, OLS: test error', ours: ols, published: 7.295, bar: within(ols, 5.5, 8.5) };
  yield { what: 'WLS', ours: wls, published: '3.820', bar: within(wls, dr.mean, ols.mean) };
  yield { what: 'DR', ours: dr, published: 3.085, bar: within(dr, 2.9, 3.2) };
  yield { what: 'CSA-NP', ours: errorOf({ method: 'csa-np' }, 50), published: 3.062 };
  yield { what: 'SDB', ours: errorOf({ method: 'sdb' }, 50) };
  const correct = errorOf({ basis: 'quadratic' });
  yield { what: 'DR with the correct basis', ours: correct, published: 1.078, bar: atMost(correct, 1.1) };
  const logistic = estimate(excessErrors(chance, { model: 'logistic' }, 50));
  yield { what: 'Model 2, logistic DR: error above the least possible', ours: logistic, bar: atMost(logistic, 0.015) };
}

/** For y = x² + noise and test rows from N(½, 1), the best line is ¾ + x. */
function covered(seed: number, known: boolean): number[] {
  const random = new Random(seed);
  const [train, test] = [range(1000).map(() => random.normal()), range(500).map(() => 0.5 + random.normal())];
  const outcome = { train: train.map((x) => x * x), test: test.map((x) => x * x) };
  const options = known ? { outcome, ratio: train.map((x) => Math.exp(x / 2 - 1 / 8)) } : { seed };
  const model = doublyRobustRegression(
    { train, test },
    outcome.train.map((mean) => mean + random.normal()),
    options,
  );
  const [low, high] = model.intervals([1]).row(0);
  const inside = [0.75, 1].map((truth, k) => Math.abs(model.coefficients[k] - truth) <= 1.96 * model.standardErrors[k]);
  return [...inside, low <= 1.75 && 1.75 <= high].map((hit) => 100 * Number(hit));
}

export function* coverageExperiment(): Generator<Figure> {
  for (const known of [true, false]) {
    const runs = range(known ? 2000 : 1000).map((seed) => covered(seed, known));
    for (const [k, target] of ['intercept', 'slope', 'prediction at 1'].entries()) {
      const ours = estimate(runs.map((run) => run[k]));
      yield {
        what: `${known ? 'Exact' : 'Estimated'} auxiliary models, ${target}: covered, %`,
        ours,
        bar: within(ours, 93, 97),
      };
    }
  }
}
