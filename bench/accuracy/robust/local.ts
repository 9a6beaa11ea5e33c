// Robust and local PCA, and local ICA, on generators like those of chapters 5 and 6 of Mollah's thesis.

import { argMin, range } from '../../../src/core/lists.js';
import { Random } from '../../../src/datasets/index.js';
import {
  localICA,
  localPCA,
  type LocalPCAOptions,
  type Matrix,
  pca,
  type Regime,
  robustPCA,
} from '../../../src/index.js';
import { multiply, svd } from '../../../src/linalg/index.js';
import { atLeast, atMost, estimate, type Figure, medianOf, within } from '../figures.js';
import { crosstalk, diagonal, type Draw, laplace, mix, normal, type Rows, table, turned, uniform } from './data.js';

interface Classes {
  readonly name: string;
  readonly mixings: readonly Rows[];
  readonly centres: readonly number[][];
  readonly rows: number;
  readonly draws: readonly Draw[];
  readonly outliers?: (random: Random) => Rows;
}

const ring = (count: number): Rows =>
  range(count).map((k) => [14 * Math.cos((2 * Math.PI * k) / count), 14 * Math.sin((2 * Math.PI * k) / count)]);

function draw({ mixings, centres, rows, draws, outliers }: Classes, seed: number): Rows {
  const random = new Random(seed, 5);
  return [...mixings.flatMap((a, k) => mix(rows, a, draws, random, centres[k])), ...(outliers?.(random) ?? [])];
}

/** The regime nearest to each class, and whether they pair off exactly. */
function match(regimes: readonly Regime[], { centres }: Classes): { nearest: number[]; exact: boolean } {
  const nearest = centres.map((truth) =>
    argMin(regimes.map(({ centre }) => Math.hypot(...truth.map((value, j) => value - centre[j])))),
  );
  return { nearest, exact: regimes.length === centres.length && new Set(nearest).size === centres.length };
}

/** The largest angle, in degrees, between orthonormal rows and as many leading columns of `mixing`. */
function largestAngle(axes: Matrix, mixing: Rows): number {
  const leading = mixing.map((row) =>
    row.slice(0, axes.rows).map((value, k) => value / Math.hypot(...mixing.map((other) => other[k]))),
  );
  return (Math.acos(Math.min(1, ...svd(multiply(axes, leading)).values)) * 180) / Math.PI;
}

const CLUSTERS: readonly (Classes & { components: number; thesis: LocalPCAOptions; angle: number })[] = [
  {
    name: '2 clusters in 2 columns',
    mixings: [1, -1].map((sign) => turned((sign * Math.PI) / 4, diagonal([2, 0.5]))),
    centres: [
      [-8, 0],
      [8, 0],
    ],
    rows: 500,
    draws: [normal],
    outliers: (random) => table(50, 2, (_, j) => 8 * random.exponential() + 10 * j),
    components: 1,
    thesis: { beta: 0.2, locality: 0.15, scale: 1 },
    angle: 1.5,
  },
  {
    name: '2 clusters in 5 columns',
    mixings: [diagonal([2.5, 2.4, 0.9, 0.7, 0.4]), diagonal([1, 0.9, 0.8, 0.4, 0.3])],
    centres: [range(5).fill(0), range(5).fill(6)],
    rows: 500,
    draws: [normal],
    outliers: (random) => table(50, 5, () => 15 * random.exponential()),
    components: 2,
    thesis: { beta: 0.2, locality: 0.15, scale: 1 },
    angle: 4,
  },
  {
    name: '5 clusters in 2 columns',
    mixings: range(5).map((k) => turned(0.7 * k, diagonal([1.5, 0.4]))),
    centres: ring(5),
    rows: 100,
    draws: [normal],
    outliers: (random) => table(20, 2, () => 60 * random.uniform() - 30),
    components: 1,
    thesis: { beta: 0.5, locality: 0.2, scale: 1 },
    angle: 4,
  },
];

export function* localPCAExperiment(): Generator<Figure> {
  for (const set of CLUSTERS) {
    for (const [label, options] of [
      ['defaults', {}],
      ["the thesis's settings", set.thesis],
    ] as const) {
      const runs = range(40).map((seed) => {
        const { regimes, labels, coverage } = localPCA(draw(set, seed), {
          components: set.components,
          seed,
          ...options,
        });
        const { nearest, exact } = match(regimes, set);
        const inliers = labels.slice(0, set.rows * nearest.length);
        const right = inliers.filter((found, i) => found === nearest[Math.floor(i / set.rows)]).length / inliers.length;
        const angle = largestAngle(regimes[nearest[0]].unmixing, set.mixings[0]);
        return [Number(exact), coverage[coverage.length - 1], angle, right];
      });
      const [count, index, angle, right] = range(4).map((k) =>
        (k === 0 ? estimate : medianOf)(runs.map((run) => run[k])),
      );
      const where = `${set.name}, ${label}`;
      yield { what: `True count, ${where}`, ours: count, bar: atLeast(count, 0.85) };
      yield { what: `Termination index, ${where}`, ours: index, bar: within(index, 0.92, 0.98) };
      yield { what: `Angle in degrees, ${where}`, ours: angle, bar: atMost(angle, set.angle) };
      yield { what: `Inliers labelled rightly, ${where}`, ours: right, bar: atLeast(right, 0.99) };
    }
  }
}

export function* robustPCAExperiment(): Generator<Figure> {
  const mixing = diagonal([5, 3, ...range(8).fill(1)]);
  const junk: Readonly<Record<string, (random: Random) => Rows>> = {
    'no outliers': () => [],
    '10% noise of deviation 20': (random) => table(100, 10, () => 20 * random.normal()),
    'a cluster of 10% at 8 in every column': (random) => table(100, 10, () => 8 + random.normal()),
  };
  for (const [name, outliers] of Object.entries(junk)) {
    const set = { name, mixings: [mixing], centres: [range(10).fill(0)], rows: 900, draws: [normal], outliers };
    for (const method of ['pca', 'residual', 'covariance'] as const) {
      const fit = (X: Rows): Matrix =>
        (method === 'pca' ? pca(X, { components: 2 }) : robustPCA(X, { components: 2, method })).axes;
      yield {
        what: `Angle in degrees, ${name}, ${method}`,
        ours: medianOf(range(20).map((seed) => largestAngle(fit(draw(set, seed)), mixing))),
      };
    }
  }
}

const SHEAR = [
  [1, 0.5],
  [0.2, 0.8],
];
const pair = {
  mixings: [0, 1].map((k) => turned(k, SHEAR)),
  centres: [
    [7, 0],
    [-7, 0],
  ],
  rows: 200,
};

const REGIMES: readonly (Classes & { error: number; index: number })[] = [
  { ...pair, name: '2 uniform regimes', draws: [uniform], error: 0.015, index: 0.97 },
  { ...pair, name: '2 Laplace regimes', draws: [laplace], error: 0.03, index: 0.92 },
  {
    name: '2 uniform regimes in 5 columns',
    mixings: [
      [1, 0.3],
      [-1, -0.4],
    ].map(([side, value]) => table(5, 5, (i, j) => (i === j ? 1 : j - i === side ? value : 0))),
    centres: [range(5).fill(0), range(5).fill(5)],
    rows: 200,
    draws: [uniform],
    error: 0.03,
    index: 0.97,
  },
  {
    name: '6 uniform regimes',
    mixings: range(6).map((k) => turned(k, SHEAR)),
    centres: ring(6),
    rows: 200,
    draws: [uniform],
    outliers: (random) => table(20, 2, () => random.normal()),
    error: 0.015,
    index: 0.97,
  },
  { ...pair, name: '2 regimes with a source of each kind', draws: [uniform, laplace], error: 0.03, index: 0.92 },
];

export function* localICAExperiment(): Generator<Figure> {
  for (const set of REGIMES) {
    const runs = range(40).map((seed) => {
      const { regimes, coverage } = localICA(draw(set, seed), { seed });
      const { nearest, exact } = match(regimes, set);
      const errors = nearest.map((found, k) => crosstalk(regimes[found].unmixing, set.mixings[k]));
      return [Number(exact), coverage[coverage.length - 1], Math.max(...errors)];
    });
    const [count, index, error] = range(3).map((k) => (k === 0 ? estimate : medianOf)(runs.map((run) => run[k])));
    yield { what: `True regimes, ${set.name}`, ours: count, bar: atLeast(count, 0.85) };
    yield { what: `Termination index, ${set.name}`, ours: index, bar: atLeast(index, set.index) };
    yield { what: `Crosstalk of the worst regime, ${set.name}`, ours: error, bar: atMost(error, set.error) };
  }
  for (const set of REGIMES.slice(0, 2)) {
    const isPositive = (seed: number): boolean =>
      localICA(draw(set, seed), { beta: 'auto', folds: 5, seed }).regimes.every(({ beta }) => beta > 0);
    const ours = estimate(range(5).map((seed) => Number(isPositive(seed))));
    yield { what: `Cross-validation chooses β > 0, ${set.name}`, ours, bar: atLeast(ours, 1) };
  }
}
