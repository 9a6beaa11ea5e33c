// β-whitening and robust ICA, on the experiments of chapters 4 and 7 of Mollah's thesis and on junk rows.

import { range, sumOver } from '../../../src/core/lists.js';
import { amariIndex, benchmarkMixture, Random, whiteningIndex } from '../../../src/datasets/index.js';
import { betaWhitening, fastICA, type Matrix, robustICA, type RobustICAOptions } from '../../../src/index.js';
import { atLeast, atMost, estimate, exactly, type Figure, medianOf } from '../figures.js';
import { cosine, crosstalk, diagonal, laplace, mix, type Rows, table, uniform } from './data.js';

const TWO_SOURCES = [
  [0.13, 0.38],
  [0.48, -0.72],
];

function twoSources(seed: number, outliers: number, centre: number, deviation: number): Rows {
  const random = new Random(seed, 1);
  return [
    ...mix(1000, TWO_SOURCES, [uniform], random),
    ...table(outliers, 2, () => centre + deviation * random.normal()),
  ];
}

export function* betaWhiteningExperiment(): Generator<Figure> {
  for (const outliers of [0, 50, 100, 200, 500, 1000]) {
    for (const beta of [0, 0.5]) {
      const index = (seed: number): number =>
        whiteningIndex(betaWhitening(twoSources(seed, outliers, 6, 3), { beta }).unmixing, TWO_SOURCES);
      const ours = medianOf(range(20).map(index));
      const bar = beta > 0 ? atLeast(ours, 0.99) : outliers > 0 ? atMost(ours, 0.75) : undefined;
      yield { what: `Whitening index, ${String(outliers)} outliers, β = ${String(beta)}`, ours, bar };
    }
  }
  for (const outliers of [0, 50]) {
    const isRight = (seed: number): boolean =>
      betaWhitening(twoSources(seed, outliers, 4, 0.5)).beta > 0 === outliers > 0;
    const ours = estimate(range(20).map((seed) => Number(isRight(seed))));
    yield {
      what: outliers > 0 ? 'Chooses β > 0 with 50 outliers' : 'Chooses β = 0 when clean',
      ours,
      bar: atLeast(ours, 0.9),
    };
  }
}

/** The mean squared distance between unit columns of the identity and their best matches in `mixing`. */
function columnError(mixing: Matrix): number {
  const truth = diagonal(range(mixing.rows).fill(1));
  const columns = range(mixing.cols).map((k) => mixing.column(k));
  const error = (j: number): number => 2 - 2 * Math.max(...columns.map((column) => Math.abs(cosine(column, truth[j]))));
  return sumOver(mixing.rows, error) / mixing.rows;
}

function* twentySources(): Generator<Figure> {
  const settings: [string, RobustICAOptions][] = [
    ['β = 0', { beta: 0 }],
    ['weighted', { beta: 0.1 }],
    ['trimmed', { beta: 0.1, contrast: 'trimmed' }],
    ['plain', { beta: 0.1, contrast: 'plain' }],
  ];
  for (const [name, draw, limit] of [
    ['uniform', uniform, 0.02],
    ['Laplace', laplace, 0.04],
  ] as const) {
    const sets = range(10).map((seed) => {
      const random = new Random(seed, 2);
      return [
        ...mix(1000, diagonal(range(20).fill(1)), [draw], random),
        ...table(100, 20, () => 5 + 5 * random.normal()),
      ];
    });
    for (const [label, options] of settings) {
      const ours = estimate(sets.map((X) => columnError(robustICA(X, options).mixing)));
      const bar = label === 'weighted' ? atMost(ours, limit) : label === 'β = 0' ? atLeast(ours, 0.5) : undefined;
      yield { what: `ANSE, 20 ${name} sources, 100 outliers, ${label}`, ours, bar };
    }
  }
}

function* contrasts(): Generator<Figure> {
  const identity = diagonal([1, 1, 1, 1]);
  for (const [name, draw, sources] of [
    ['uniform', uniform, 'sub-gaussian'],
    ['Laplace', laplace, 'super-gaussian'],
  ] as const) {
    const error = (outliers: number, options: RobustICAOptions): Figure['ours'] =>
      medianOf(
        range(20).map((seed) => {
          const random = new Random(seed, 3);
          const far = table(outliers, 4, () => random.normal()).map((row) => {
            const factor = (15 + 45 * random.uniform()) / Math.hypot(...row);
            return row.map((value) => value * factor);
          });
          return crosstalk(robustICA([...mix(2000, identity, [draw], random), ...far], options).unmixing, identity);
        }),
      );
    const dual = error(0, { beta: 0, contrast: 'dual', sources });
    yield { what: `Crosstalk, 4 ${name} sources, clean, dual`, ours: dual, bar: atMost(dual, 0.005) };
    for (const contrast of ['plain', 'switching', 'blended', 'weighted'] as const) {
      const ours = error(100, { beta: 0.1, contrast });
      const bar = contrast === 'blended' || contrast === 'weighted' ? atMost(ours, 0.004) : undefined;
      yield { what: `Crosstalk, 4 ${name} sources, 100 outliers, ${contrast}`, ours, bar };
    }
  }
}

export function* robustICAExperiment(): Generator<Figure> {
  yield* twentySources();
  yield* contrasts();
}

/** Each gives an entry of a junk row, in deviations of its column. */
const JUNK: Readonly<Record<string, (random: Random, column: number) => number>> = {
  'noise of 3 deviations': (random) => 3 * random.normal(),
  'noise of 10 deviations': (random) => 10 * random.normal(),
  'uniform within 6 deviations': (random) => 12 * random.uniform() - 6,
  'a cluster 5 deviations out': (random, column) => (column % 2 ? 5 : -5) + 0.5 * random.normal(),
  'Cauchy noise': (random) => 5 * Math.tan(Math.PI * random.uniform()),
};

export function* junkRowsExperiment(): Generator<Figure> {
  for (const [components, rows] of [
    [2, 1000],
    [4, 2000],
    [8, 5000],
  ]) {
    for (const [name, junk] of Object.entries(JUNK)) {
      const runs = range(15).map((seed) => {
        const densities = range(components).map((k) => (['b', 'c', 'e', 'g'] as const)[(k + seed) % 4]);
        const { data, mixing } = benchmarkMixture({ rows, densities, seed });
        const random = new Random(seed, 4);
        const spreads = mixing.toArray().map((row) => Math.hypot(...row));
        const clean = data.toArray().slice(0, 0.92 * rows);
        const X = [...clean, ...table(rows - clean.length, components, (_, j) => spreads[j] * junk(random, j))];
        return [fastICA(clean), robustICA(X), fastICA(X)].map(({ unmixing }) => amariIndex(unmixing, mixing));
      });
      const [floor, robust, plain] = range(3).map((k) => estimate(runs.map((run) => run[k])).mean);
      const ours = exactly(robust / floor);
      yield {
        what: `Error over FastICA's on the clean rows, ${String(components)} sources, 8% ${name}`,
        ours,
        published: `FastICA: ${(plain / floor).toFixed(1)}`,
        bar: atMost(ours, 2),
      };
    }
  }
}
