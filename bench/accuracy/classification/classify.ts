// Five labels for each class, on five tables that had no part in choosing the defaults.

import { range, sumOver } from '../../../src/core/lists.js';
import { Random } from '../../../src/datasets/index.js';
import { classify, type ClassifyOptions, Matrix } from '../../../src/index.js';
import { atMost, type Estimate, estimate, type Figure } from '../figures.js';
import { fewLabels, percentWrong, type TableName, uciTable } from './tables.js';

const TABLES: readonly TableName[] = ['iris', 'wine', 'wdbc', 'breast-cancer-wisconsin', 'optdigits-test'];
const DRAWS = 20;

function errorsOn(name: TableName, options: ClassifyOptions): number[] {
  const { rows, truth } = uciTable(name);
  const X = Matrix.from(rows);
  return range(DRAWS).map((seed) => {
    const given = fewLabels(truth, () => 5, new Random(seed));
    const { labels } = classify(X, given, options);
    return percentWrong(labels.filter((_, i) => given[i] === null), truth.filter((_, i) => given[i] === null));
  });
}

function overTables(errors: readonly number[][]): Estimate {
  return estimate(range(DRAWS).map((draw) => sumOver(errors.length, (k) => errors[k][draw]) / errors.length));
}

export function* classifyExperiment(): Generator<Figure> {
  const errors = TABLES.map((name) => errorsOn(name, {}));
  for (const [k, name] of TABLES.entries()) yield { what: `${name}: error on the rest, %`, ours: estimate(errors[k]) };
  const ours = overTables(errors);
  yield { what: 'Mean of the five', ours, published: '7.9 (label spreading)', bar: atMost(ours, 7.5) };
  yield { what: 'The same from the labelled rows alone (lspc)', ours: overTables(TABLES.map((name) => errorsOn(name, { method: 'lspc' }))) };
}
