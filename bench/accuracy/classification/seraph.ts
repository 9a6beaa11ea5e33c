// Table 3.2 of Niu, "Discriminative Methods with Imperfect Supervision in Machine Learning": 100 training rows, of
// which the first few have labels, and the error of the nearest labelled neighbour on all other rows.

import { argMin, range, sumOver } from '../../../src/core/lists.js';
import { Random } from '../../../src/datasets/index.js';
import { Matrix, seraph, type SeraphOptions } from '../../../src/index.js';
import { type Estimate, estimate, type Figure } from '../figures.js';
import { type Classified, percentWrong, pick, type TableName, uciTable } from './tables.js';

const DRAWS = 50;
const TRAINING_ROWS = 100;

const SETTINGS: Readonly<Record<string, SeraphOptions>> = {
  none: { entropyWeight: 0, regularization: 0 },
  post: { regularization: 0 },
  proj: { entropyWeight: 0 },
  hyper: {},
  'hyper, direct': { method: 'direct' },
};

/** `published` is in the order Euclid, none, post, proj, hyper. `most` is the bar for hyper, given Euclid's error. */
const CASES: readonly {
  name: TableName;
  labelled?: number;
  repeats?: number;
  published: number[];
  most: (euclid: number) => number;
}[] = [
  // Only 50 rows are left to test on, so 50 draws would leave a standard error of a whole point.
  { name: 'iris', repeats: 300, published: [9.58, 6.21, 4.79, 5.79, 5.31], most: (euclid) => Math.min(euclid, 9) },
  { name: 'wine', published: [12.93, 8.13, 7.46, 7.39, 7.38], most: (euclid) => Math.min(euclid, 8.9) },
  { name: 'ionosphere', labelled: 20, published: [23.6, 19.7, 19.64, 19.53, 19.33], most: (euclid) => euclid },
  { name: 'balance-scale', published: [27.15, 20.25, 19.98, 20.94, 20.15], most: (euclid) => euclid - 2 },
  { name: 'wdbc', published: [14.11, 11.39, 11.33, 9.61, 10.04], most: (euclid) => Math.min(euclid, 11.1) },
  { name: 'pima-indians-diabetes', published: [32.94, 29.86, 29.87, 30.43, 30.02], most: (euclid) => euclid },
];

function inUnitBox({ rows, truth }: Classified): Classified {
  const columns = rows[0].map((_, j) => rows.map((row) => row[j]));
  const [least, greatest] = [Math.min, Math.max].map((extreme) => columns.map((column) => extreme(...column)));
  return { truth, rows: rows.map((row) => row.map((x, j) => (x - least[j]) / (greatest[j] - least[j] || 1))) };
}

/** Drawn again until every class has a label, but for the balance scale's rare class. */
function shuffled(table: Classified, labelled: number, everyClass: boolean, seed: number): Classified {
  const random = new Random(seed);
  for (;;) {
    const drawn = pick(table, random.permutation(table.rows.length));
    if (!everyClass || new Set(drawn.truth.slice(0, labelled)).size === new Set(table.truth).size) return drawn;
  }
}

function neighbourError({ rows, cols, data }: Matrix, { truth }: Classified, labelled: number): number {
  const square = (i: number, k: number): number => sumOver(cols, (j) => (data[i * cols + j] - data[k * cols + j]) ** 2);
  const tested = range(rows).slice(TRAINING_ROWS);
  return percentWrong(
    tested.map((i) => truth[argMin(range(labelled).map((k) => square(i, k)))]),
    truth.slice(TRAINING_ROWS),
  );
}

export function* seraphExperiment(): Generator<Figure> {
  for (const { name, labelled = 10, repeats = DRAWS, published, most } of CASES) {
    const table = inUnitBox(uciTable(name));
    const draws = range(repeats).map((seed) => shuffled(table, labelled, name !== 'balance-scale', seed));
    const errorOf = (map: (drawn: Classified) => Matrix): Estimate =>
      estimate(draws.map((drawn) => neighbourError(map(drawn), drawn, labelled)));
    const euclid = errorOf(({ rows }) => Matrix.from(rows));
    yield { what: `${name}, Euclid: error, %`, ours: euclid, published: published[0] };
    for (const [k, [setting, options]] of Object.entries(SETTINGS).entries()) {
      const ours = errorOf(({ rows, truth }) => {
        const labels = range(TRAINING_ROWS).map((i) => (i < labelled ? truth[i] : null));
        return seraph(rows.slice(0, TRAINING_ROWS), labels, { ...options, standardize: false }).transform(rows);
      });
      const limit = most(euclid.mean);
      const bar = setting === 'hyper' ? { text: `below ${limit.toFixed(2)}`, met: ours.mean < limit } : undefined;
      yield { what: `${name}, ${setting}`, ours, published: published.at(k + 1), bar };
    }
  }
}
