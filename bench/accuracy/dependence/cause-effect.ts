// The scalar pairs of Mooij, Peters, Janzing, Zscheischler and Schölkopf, with their columns swapped at random.

import { sumOf } from '../../../src/core/lists.js';
import { Random } from '../../../src/datasets/index.js';
import { causalDirection } from '../../../src/index.js';
import { atLeast, type Figure } from '../figures.js';
import { readRows } from '../real-data.js';

export function* causeEffectExperiment(): Generator<Figure> {
  const pairs = readRows('cause-effect/truth.csv').slice(1);
  const weights = pairs.map((pair) => Number(pair[4]));
  for (const method of ['locationScale', 'lsir'] as const) {
    const random = new Random(1);
    const right = pairs.map(([name, , cause, effect]) => {
      const rows = readRows(`cause-effect/pairs/${String(name)}.txt`, /\s+/);
      const swapped = random.sign() < 0;
      const [x, y] = (swapped ? [effect, cause] : [cause, effect]).map((column) =>
        rows.map((row) => Number(row[Number(column) - 1])),
      );
      return Number(causalDirection(x, y, { method, permutations: 1 }).direction === (swapped ? 'y->x' : 'x->y'));
    });
    const share = sumOf(right.map((hit, k) => hit * weights[k])) / sumOf(weights);
    const standardError = Math.sqrt(share * (1 - share) * sumOf(weights.map((weight) => weight ** 2))) / sumOf(weights);
    const ours = { mean: 100 * share, standardError: 100 * standardError };
    yield {
      what: `${method}, right by weight on ${String(pairs.length)} pairs, %`,
      ours,
      bar: method === 'lsir' ? undefined : atLeast(ours, 62),
    };
  }
}
