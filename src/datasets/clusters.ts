// Generated tables with known groups.

import { range } from '../core/lists.js';
import { Matrix } from '../core/matrix.js';
import { nonNegativeNumber, oneOf, readOptions, type Rules, seedRule, wholeNumber } from '../core/options.js';
import { Random } from '../core/random.js';

/** Draws a row of the group 0 or 1, before any noise is added. */
type Draw = (group: number, random: Random) => number[];

const BREIMAN_COLUMNS = 20;
const breiman = (entry: () => number): number[] => range(BREIMAN_COLUMNS).map(entry);

const SHAPES = {
  moons: {
    noise: 0.08,
    draw(group, random) {
      const angle = Math.PI * random.uniform();
      return group ? [1 - Math.cos(angle), 0.5 - Math.sin(angle)] : [Math.cos(angle), Math.sin(angle)];
    },
  },
  circles: {
    noise: 0.04,
    draw(group, random) {
      const [angle, radius] = [2 * Math.PI * random.uniform(), group ? 0.4 : 1];
      return [radius * Math.cos(angle), radius * Math.sin(angle)];
    },
  },
  cross: {
    noise: 0,
    draw: (group, random) => [(group ? 2 : 10) * random.normal(), (group ? 10 : 2) * random.normal(), group ? -3 : 3],
  },
  twonorm: {
    noise: 0,
    draw: (group, random) => breiman(() => random.normal() + (group ? -2 : 2) / Math.sqrt(BREIMAN_COLUMNS)),
  },
  ringnorm: {
    noise: 0,
    draw: (group, random) =>
      breiman(() => (group ? random.normal() + 1 / Math.sqrt(BREIMAN_COLUMNS) : 2 * random.normal())),
  },
} satisfies Record<string, { noise: number; draw: Draw }>;

export type ClusterShape = keyof typeof SHAPES;

export interface BenchmarkClustersOptions {
  /**
   * Two interlocking `'moons'`; two nested `'circles'`; a `'cross'` of two long Gaussians in parallel planes; or
   * Breiman's `'twonorm'` and `'ringnorm'`, in 20 columns. Default: `'moons'`.
   */
  readonly shape?: ClusterShape;
  /** Default: 400. */
  readonly rows?: number;
  /** The deviation of Gaussian noise on every entry. Default: 0.08 for moons, 0.04 for circles, otherwise 0. */
  readonly noise?: number;
  /** Default: 0. */
  readonly seed?: number;
}

export interface LabelledRows {
  readonly data: Matrix;
  /** Each row's group. */
  readonly labels: number[];
}

const rules: Rules<BenchmarkClustersOptions> = {
  shape: oneOf(Object.keys(SHAPES)),
  rows: wholeNumber(1, 1e7),
  noise: nonNegativeNumber,
  seed: seedRule,
};

/**
 * Rows from two groups in turn, in a shape on which clusterings are commonly tried.
 *
 * @example
 * const { data, labels } = benchmarkClusters({ shape: 'moons', rows: 1000 });
 */
export function benchmarkClusters(options?: BenchmarkClustersOptions): LabelledRows {
  const { shape = 'moons', rows = 400, seed, ...rest } = readOptions('benchmarkClusters', options, rules);
  const noise = rest.noise ?? SHAPES[shape].noise;
  const random = new Random(seed);
  const labels = range(rows).map((i) => i % 2);
  const draw = (group: number): number[] => SHAPES[shape].draw(group, random).map((x) => x + noise * random.normal());
  return { data: Matrix.from(labels.map(draw)), labels };
}
