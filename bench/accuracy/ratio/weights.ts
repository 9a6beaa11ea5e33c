// Real tables, sampled with a known bias. Each column in turn is left out, and its mean restored by weights on the others.

import { range, sumOf, sumOver } from '../../../src/core/lists.js';
import { Random } from '../../../src/datasets/index.js';
import { importanceWeights } from '../../../src/index.js';
import { solve } from '../../../src/linalg/index.js';
import { estimate, type Figure } from '../figures.js';
import { halves, realTables, type Rows } from './tables.js';

const TRIALS = 40;
const MOST_ROWS = 2400;
/** The chance that a row is sampled, from a standardised column. */
const BIASES: Record<string, (z: number) => number> = {
  monotone: (z) => 1 / (1 + Math.exp(-1.2 * z)),
  'not monotone': (z) => 0.1 + 0.9 * Math.exp(-((z / 0.8) ** 2)),
};

function standardized(rows: Rows): number[][] {
  const columns = range(rows[0].length)
    .filter((j) => typeof rows[0][j] === 'number')
    .map((j) => {
      const values = rows.map((row) => Number(row[j]));
      const { mean, standardError } = estimate(values);
      return values.map((value) => (value - mean) / (standardError * Math.sqrt(rows.length)));
    });
  return rows.map((_, i) => columns.map((column) => column[i]));
}

/** The odds from a plain logistic regression, with scikit-learn's default ridge. */
function logisticWeights(train: number[][], test: number[][]): number[] {
  const rows = [...train, ...test].map((row) => [1, ...row]);
  let theta = rows[0].map(() => 0);
  const logit = (row: number[]): number => sumOver(row.length, (j) => row[j] * theta[j]);
  for (let step = 0; step < 8; step++) {
    const p = rows.map((row) => 1 / (1 + Math.exp(-logit(row))));
    const gradient = theta.map(
      (own, j) => (j > 0 ? own : 0) + sumOver(p.length, (i) => rows[i][j] * (p[i] - Number(i >= train.length))),
    );
    const hessian = theta.map((_, j) =>
      theta.map(
        (__, k) => Number(j === k && j > 0) + sumOver(p.length, (i) => rows[i][j] * rows[i][k] * p[i] * (1 - p[i])),
      ),
    );
    const { data } = solve(hessian, gradient);
    theta = theta.map((own, j) => own - data[j]);
  }
  return rows.slice(0, train.length).map((row) => Math.exp(logit(row)));
}

/** The errors of our weights, of logistic regression's and of none, in hundredths of the column's standard deviation. */
function errors(rows: number[][], bias: (z: number) => number, seed: number): number[] {
  const random = new Random(seed, 1);
  const [hidden, cause] = random.permutation(rows[0].length);
  const [pool, test] = halves(rows, random).map((half) => half.slice(0, MOST_ROWS / 2));
  const train = pool.filter((row) => random.uniform() < bias(row[cause]));
  const [seenTrain, seenTest] = [train, test].map((part) => part.map((row) => row.filter((_, j) => j !== hidden)));
  const truth = sumOver(test.length, (i) => test[i][hidden]) / test.length;
  return [
    importanceWeights({ train: seenTrain, test: seenTest }, { seed }).weights,
    logisticWeights(seenTrain, seenTest),
    train.map(() => 1),
  ].map(
    (weights) => 100 * Math.abs(sumOver(train.length, (i) => weights[i] * train[i][hidden]) / sumOf(weights) - truth),
  );
}

export function* weightsExperiment(): Generator<Figure> {
  for (const [kind, bias] of Object.entries(BIASES)) {
    for (const [name, table] of Object.entries(realTables())) {
      const rows = standardized(table);
      const runs = range(TRIALS).map((seed) => errors(rows, bias, seed));
      const [ours, logistic, none] = range(3).map((k) => estimate(runs.map((run) => run[k])));
      yield {
        what: `${name}, bias ${kind}: error × 100`,
        ours,
        published: `logistic ${logistic.mean.toFixed(2)}, unweighted ${none.mean.toFixed(2)}`,
        bar: { text: 'below logistic', met: ours.mean <= logistic.mean },
      };
    }
  }
}
