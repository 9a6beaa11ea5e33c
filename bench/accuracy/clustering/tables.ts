// Tables with known groups: those on which the defaults of `cluster` were chosen, and five that carry its target.

import { range } from '../../../src/core/lists.js';
import { benchmarkClusters, type ClusterShape, Random } from '../../../src/datasets/index.js';
import { readRows } from '../real-data.js';

export interface Grouped {
  readonly rows: (number | string)[][];
  readonly truth: (number | string)[];
}

/** Gaussian groups of unequal sizes with a few shared latent directions each; every third table has skewed columns. */
export function randomMixture(seed: number): Grouped {
  const random = new Random(seed, 1);
  const pick = (choices: readonly number[]): number => choices[random.integer(choices.length)];
  const [groups, cols, size] = [pick([2, 2, 3, 3, 4, 6, 9]), pick([2, 4, 8, 16, 32]), pick([50, 100, 250])];
  const spread = (pick([4.5, 6, 8]) * groups ** (1 / cols)) / Math.sqrt(2 * cols);
  const drawn = range(groups).flatMap((group) => {
    const centre = range(cols).map(() => spread * random.normal());
    const loadings = range(2).map(() => range(cols).map(() => (1.5 * random.normal()) / cols ** 0.4));
    const noise = 0.5 + 0.5 * random.uniform();
    return range(Math.round(size * (0.5 + random.uniform()))).map(() => {
      const [u, v] = [random.normal(), random.normal()];
      const row = centre.map((x, j) => x + u * loadings[0][j] + v * loadings[1][j] + noise * random.normal());
      return { group, row: seed % 3 === 0 ? row.map((x) => Math.exp(x / 4)) : row };
    });
  });
  return { rows: drawn.map(({ row }) => row), truth: drawn.map(({ group }) => group) };
}

export function shapeTables(seed: number): Grouped[] {
  const shapes: [ClusterShape, number, number?][] = [
    ['moons', 200],
    ['moons', 2000, 0.12],
    ['circles', 300],
    ['circles', 1000, 0.08],
    ['cross', 300],
    ['twonorm', 400],
  ];
  return shapes.map(([shape, rows, noise]) => {
    const { data, labels } = benchmarkClusters({ shape, rows, noise, seed });
    return { rows: data.toArray(), truth: labels };
  });
}

/** `label` counts from the end if it is negative, and the first `skipped` columns are identifiers. */
function uci(name: string, label: number, skipped = 0): Grouped {
  const complete = readRows(`uci/${name}.csv`).filter((row) => !row.includes('?'));
  const at = (label + complete[0].length) % complete[0].length;
  return {
    rows: complete.map((row) => row.filter((_, j) => j !== at && j >= skipped)),
    truth: complete.map((row) => row[at]),
  };
}

export function tuningTables(): Record<string, Grouped> {
  const wines = ['red', 'white'].map((colour) => readRows(`uci/winequality-${colour}.csv`, ';').slice(1));
  return {
    'red or white wine': {
      rows: wines.flat().map((row) => row.slice(0, -1)),
      truth: wines.flatMap((rows, colour) => rows.map(() => colour)),
    },
    'optdigits-train': uci('optdigits-train', -1),
    ionosphere: uci('ionosphere', -1),
    sonar: uci('sonar', -1),
    pima: uci('pima-indians-diabetes', -1),
    abalone: uci('abalone', 0),
    'balance-scale': uci('balance-scale', 0),
  };
}

export function targetTables(): Record<string, Grouped> {
  return {
    iris: uci('iris', -1),
    wine: uci('wine', 0),
    wdbc: uci('wdbc', 1, 1),
    'breast-cancer-wisconsin': uci('breast-cancer-wisconsin', -1, 1),
    'optdigits-test': uci('optdigits-test', -1),
  };
}
