// Five labels for each class, and the error on the other rows.

import { range, sumOver } from '../../../src/core/lists.js';
import { Random } from '../../../src/datasets/index.js';
import { classify, type ClassifyOptions, Matrix } from '../../../src/index.js';
import { atMost, type Estimate, estimate, type Figure } from '../figures.js';
import { fewLabels, percentWrong, type TableName, uciTable } from './tables.js';

const TABLES: readonly TableName[] = ['iris', 'wine', 'wdbc', 'breast-cancer-wisconsin', 'optdigits-test'];
const OTHERS: readonly TableName[] = ['ionosphere', 'sonar', 'balance-scale', 'pima-indians-diabetes'];
const DRAWS = 20;

function errorsOn(name: TableName, options: ClassifyOptions): number[] {
  const { rows, truth } = uciTable(name);
  const X = Matrix.from(rows);
  return range(DRAWS).map((seed) => {
    const given = fewLabels(truth, () => 5, new Random(seed));
    const { labels } = classify(X, given, options);
    return percentWrong(
      labels.filter((_, i) => given[i] === null),
      truth.filter((_, i) => given[i] === null),
    );
  });
}

function overTables(errors: readonly number[][]): Estimate {
  return estimate(range(DRAWS).map((draw) => sumOver(errors.length, (k) => errors[k][draw]) / errors.length));
}

/** Harder tables, on which the unlabelled rows need not help. They did have a part in choosing the defaults. */
export function* otherTablesExperiment(): Generator<Figure> {
  for (const name of OTHERS) {
    yield { what: `${name}: error on the rest, %`, ours: estimate(errorsOn(name, {})) };
    yield { what: `${name}, from the labelled rows alone (lspc)`, ours: estimate(errorsOn(name, { method: 'lspc' })) };
  }
}

/** These five had no part in choosing the defaults. */
export function* classifyExperiment(): Generator<Figure> {
  const errors = TABLES.map((name) => errorsOn(name, {}));
  for (const [k, name] of TABLES.entries()) yield { what: `${name}: error on the rest, %`, ours: estimate(errors[k]) };
  const ours = overTables(errors);
  yield { what: 'Mean of the five', ours, published: '7.9 (label spreading)', bar: atMost(ours, 7.5) };
  yield {
    what: 'The same from the labelled rows alone (lspc)',
    ours: overTables(TABLES.map((name) => errorsOn(name, { method: 'lspc' }))),
  };
}
