import { range, sumOver } from '../../../src/core/lists.js';
import { auc, Random } from '../../../src/datasets/index.js';
import { scoreOutliers, type ScoreOutliersOptions } from '../../../src/index.js';
import { OUTLIER_METHODS } from '../../../src/tasks/score-outliers.js';
import { atLeast, estimate, type Figure } from '../figures.js';
import { halves, type Rows, withoutHeader } from './tables.js';

const SETS = ['cardio', 'letter', 'satellite', 'satimage-2', 'thyroid', 'vowels'];
const SEEDS = 5;

const features = (rows: Rows): Rows => rows.map((row) => row.slice(0, -1));
const labels = (rows: Rows): boolean[] => rows.map((row) => row.at(-1) === 1);

/** The reference is a random half of the normal rows, and all other rows are scored. */
function withReference(
  rows: Rows,
  seed: number,
  method?: ScoreOutliersOptions['method'],
): { area: number; falseAlarms: number } {
  const [reference, normal] = halves(
    rows.filter((row) => row.at(-1) === 0),
    new Random(seed, 1),
  );
  const inspected = [...normal, ...rows.filter((row) => row.at(-1) === 1)];
  const { scores, model } = scoreOutliers(features(inspected), { reference: features(reference), method, seed });
  const threshold = model.threshold(0.05);
  return {
    area: auc(scores, labels(inspected)),
    falseAlarms: (100 * sumOver(normal.length, (i) => Number(scores[i] > threshold))) / normal.length,
  };
}

export function* outliersExperiment(): Generator<Figure> {
  const tables = SETS.map((name) => withoutHeader(`anomaly/${name}.csv`));
  const overSets = (seeds: number, value: (k: number, seed: number) => number): Figure['ours'] =>
    estimate(range(seeds).map((seed) => sumOver(SETS.length, (k) => value(k, seed)) / SETS.length));
  const runs = tables.map((rows) => range(SEEDS).map((seed) => withReference(rows, seed)));
  for (const [k, name] of SETS.entries())
    yield { what: `${name}, AUC`, ours: estimate(runs[k].map(({ area }) => area)) };
  const mean = overSets(SEEDS, (k, seed) => runs[k][seed].area);
  yield {
    what: 'Mean AUC',
    ours: mean,
    published: 'Isolation Forest 0.869, LOF 0.921, fifth neighbour 0.940',
    bar: atLeast(mean, 0.95),
  };
  yield {
    what: 'Normal rows above the threshold for 5%, in %',
    ours: overSets(SEEDS, (k, seed) => runs[k][seed].falseAlarms),
    published: 5,
  };
  for (const method of OUTLIER_METHODS.slice(1))
    yield {
      what: `Mean AUC by ${method}`,
      ours: overSets(2, (k, seed) => withReference(tables[k], seed, method).area),
    };
  const alone = tables.map((rows) =>
    range(2).map((seed) => auc(scoreOutliers(features(rows), { seed }).scores, labels(rows))),
  );
  yield { what: 'Mean AUC without a reference', ours: overSets(2, (k, seed) => alone[k][seed]) };
  yield {
    what: 'The same without thyroid',
    ours: estimate(
      range(2).map((seed) => sumOver(SETS.length, (k) => (SETS[k] === 'thyroid' ? 0 : alone[k][seed])) / 5),
    ),
    published: 'PyOD, on 60/40 splits: Isolation Forest 0.804, LOF 0.678, kNN 0.841',
  };
}
