// Which outliers a network finds in a narrow table, beside the other methods of `scoreOutliers`.

import { range } from '../../../src/core/lists.js';
import { auc, Random } from '../../../src/datasets/index.js';
import { neuralRatio, scoreOutliers } from '../../../src/index.js';
import { estimate, type Figure } from '../figures.js';

const ROWS = 500;
const METHODS = { neuralRatio, ulsif: 'ulsif', neighbours: 'neighbours' } as const;
const CASES = [
  { name: '50 outliers with one column shifted by 3', outliers: 50, change: (x: number, j: number) => (j ? x : x + 3) },
  { name: '10 outliers with three times the spread', outliers: 10, change: (x: number) => 3 * x },
];

export function* tableExperiment(): Generator<Figure> {
  for (const { name, outliers, change } of CASES) {
    const planted = range(ROWS).map((i) => i < outliers);
    for (const [label, method] of Object.entries(METHODS)) {
      const trials = range(10).map((seed) => {
        const random = new Random(seed);
        const [reference, rows] = range(2).map(() => range(ROWS).map(() => range(5).map(() => random.normal())));
        const inspected = rows.map((row, i) => (planted[i] ? row.map(change) : row));
        return 100 * auc(scoreOutliers(inspected, { reference, method }).scores, planted);
      });
      yield { what: `${name}, ${label}: AUC`, ours: estimate(trials) };
    }
  }
}
