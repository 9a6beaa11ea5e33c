// Every method of `separate` against every kind of trouble, for docs/choosing.md.

import { range, sumOver } from '../../src/core/lists.js';
import { Random } from '../../src/datasets/index.js';
import { Matrix, MercerError, separate } from '../../src/index.js';
import { multiply } from '../../src/linalg/index.js';
import { momentsOf } from '../../src/numerics/encoding.js';
import { SEPARATION_METHODS, type SeparationMethod } from '../../src/tasks/separate.js';
import { type Figure, medianOf } from './figures.js';

const SEEDS = 5;

interface Trouble {
  readonly rows?: number;
  /** Gives a function that draws the next row of three sources. */
  readonly sources: (random: Random) => () => number[];
  /** Sources of Gaussian noise, which are mixed in and not looked for. */
  readonly noiseSources?: number;
  readonly spoil?: (row: number[], random: Random) => number[];
  readonly positiveMixing?: boolean;
}

const laplace = (random: Random): number => (random.sign() * random.exponential()) / Math.SQRT2;
const mixedShapes: Trouble['sources'] = (random) => () => [
  laplace(random),
  Math.sqrt(12) * (random.uniform() - 0.5),
  random.exponential() - 1,
];

const TROUBLES: Readonly<Record<string, Trouble>> = {
  none: { sources: mixedShapes },
  'few rows': { sources: mixedShapes, rows: 150 },
  'junk rows': {
    sources: mixedShapes,
    spoil: (row, random) => (random.uniform() < 0.08 ? row.map(() => 40 * (random.uniform() - 0.5)) : row),
  },
  'noise sources': { sources: mixedShapes, noiseSources: 3 },
  dependent: {
    sources: (random) => () => {
      const first = Math.sqrt(12) * (random.uniform() - 0.5);
      return [first, first ** 2 - 1 + 0.4 * random.normal(), Math.cos(3 * first) + 0.4 * random.normal()];
    },
  },
  sparse: { sources: (random) => () => range(3).map(() => (random.uniform() < 0.1 ? 3 : 0.1) * random.normal()) },
  'non-negative': { sources: (random) => () => range(3).map(() => Math.abs(random.normal())), positiveMixing: true },
  'Gaussian in time': {
    sources(random) {
      let last = [0, 0, 0];
      return () =>
        (last = [0.9, 0.3, -0.5].map((memory, k) => memory * last[k] + Math.sqrt(1 - memory ** 2) * random.normal()));
    },
  },
};

function squaredCorrelation(a: Float64Array, b: Float64Array): number {
  const [first, second] = [a, b].map(momentsOf);
  const covariance = sumOver(a.length, (i) => (a[i] - first.mean) * (b[i] - second.mean)) / a.length;
  return (covariance / (first.deviation * second.deviation)) ** 2;
}

/** The per cent of each true source's variance that its best match misses on the unspoilt rows; 100 for a refusal. */
function errorOf(method: SeparationMethod, trouble: Trouble, seed: number): number {
  const { rows = 1000, noiseSources = 0, spoil = (row: number[]): number[] => row } = trouble;
  const random = new Random(seed);
  const next = trouble.sources(random);
  const sources = Matrix.from(range(rows).map(() => [...next(), ...range(noiseSources).map(() => random.normal())]));
  const entry = (i: number, j: number): number =>
    Number(i === j) + (trouble.positiveMixing ? 0.8 * random.uniform() : 0.7 * random.normal());
  const clean = multiply(
    sources,
    range(sources.cols).map((i) => range(sources.cols).map((j) => entry(i, j))),
  );
  try {
    const found = separate(
      clean.toArray().map((row) => spoil(row, random)),
      { method },
    ).model.transform(clean);
    const missed = (k: number): number =>
      1 - Math.max(...range(found.cols).map((j) => squaredCorrelation(sources.column(k), found.column(j))));
    return (100 * sumOver(3, missed)) / 3;
  } catch (error) {
    if (error instanceof MercerError) return 100;
    throw error;
  }
}

export function* troublesExperiment(): Generator<Figure> {
  for (const method of SEPARATION_METHODS)
    for (const [name, trouble] of Object.entries(TROUBLES))
      yield {
        what: `${method}, ${name}`,
        ours: { ...medianOf(range(SEEDS).map((seed) => errorOf(method, trouble, seed))), standardError: NaN },
      };
}
