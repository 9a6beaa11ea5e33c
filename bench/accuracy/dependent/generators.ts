// Data with a known tree, known clusters or a known non-Gaussian plane. The papers leave their generators' details
// open, so these are stand-ins.

import { range, sumOf, sumOver } from '../../../src/core/lists.js';
import { type Matrix, tabulate } from '../../../src/core/matrix.js';
import { density, Random } from '../../../src/datasets/index.js';
import { multiply, qr } from '../../../src/linalg/index.js';
import type { Pair } from '../../../src/separation/dependent/contrasts/contrast.js';

export interface Planted {
  readonly data: Matrix;
  /** data = sources·mixingᵀ. */
  readonly mixing: Matrix;
  readonly sources: Matrix;
}

function gaussianMatrix(rows: number, cols: number, random: Random): Matrix {
  return tabulate(rows, cols, () => random.normal());
}

function momentsOf(values: ArrayLike<number>): { mean: number; deviation: number } {
  const mean = sumOf(values) / values.length;
  return { mean, deviation: Math.sqrt(sumOver(values.length, (i) => (values[i] - mean) ** 2) / values.length) };
}

function standardized(values: readonly number[]): number[] {
  const { mean, deviation } = momentsOf(values);
  return values.map((value) => (value - mean) / deviation);
}

function mixed(columns: readonly (readonly number[])[], mixing: Matrix): Planted {
  const sources = tabulate(columns[0].length, columns.length, (i, j) => columns[j][i]);
  return {
    sources,
    mixing,
    data: multiply(
      sources,
      tabulate(mixing.cols, mixing.rows, (i, j) => mixing.get(j, i)),
    ),
  };
}

const NOISE = 0.3;

function gatesAt(parent: number): number[] {
  const odds = [-2 * parent, 1, 2 * parent].map(Math.exp);
  return odds.map((one) => one / sumOf(odds));
}

/** Each source but the first follows an earlier one through three linear experts. The mixing is Gaussian. */
export function plantedTree(
  m: number,
  rows: number,
  seed: number,
): Planted & { edges: Pair[]; logDensities: number[] } {
  const random = new Random(seed, 7);
  const root = density('p');
  const columns = [range(rows).map(() => root.draw(random))];
  const logDensities = columns[0].map((value) => Math.log(root.pdf(value)));
  const edges = range(m - 1).map((k): Pair => [random.integer(k + 1), k + 1]);
  for (const [parent] of edges) {
    const experts = random
      .permutation(3)
      .map((place) => ({ slope: 2 * random.uniform() - 1, intercept: 1.5 * (place - 1) }));
    const meanOf = (k: number, t: number): number => experts[k].slope * t + experts[k].intercept;
    const values = columns[parent].map((t) => {
      const [gates, draw] = [gatesAt(t), random.uniform()];
      return meanOf(Number(draw > gates[0]) + Number(draw > 1 - gates[2]), t) + NOISE * random.normal();
    });
    const { deviation } = momentsOf(values);
    columns[parent].forEach((t, i) => {
      const mass = sumOf(
        gatesAt(t).map((gate, k) => gate * Math.exp(-(((values[i] - meanOf(k, t)) / NOISE) ** 2) / 2)),
      );
      logDensities[i] += Math.log((mass * deviation) / (NOISE * Math.sqrt(2 * Math.PI)));
    });
    columns.push(standardized(values));
  }
  return { ...mixed(columns, gaussianMatrix(m, m, random)), edges, logDensities };
}

function threeGaussians(size: number, rows: number, random: Random): number[][] {
  const parts = range(3).map(() => ({
    mean: range(size).map(() => 2 * random.normal()),
    root: gaussianMatrix(size, size, random),
  }));
  return range(rows).map(() => {
    const { mean, root } = parts[random.integer(3)];
    const noise = range(size).map(() => random.normal() / Math.sqrt(size));
    return mean.map((centre, j) => centre + sumOver(size, (k) => root.get(j, k) * noise[k]));
  });
}

/** A vector autoregression of order 2, drawn again until it is stable. */
function autoregression(size: number, rows: number, random: Random): number[][] {
  const warmUp = 200;
  for (;;) {
    const lags = range(2).map(() => gaussianMatrix(size, size, random));
    const series = range(2).map(() => range(size).fill(0));
    for (let t = 2; t < rows + warmUp; t++) {
      const past = (j: number): number =>
        sumOver(size, (k) => lags[0].get(j, k) * series[t - 1][k] + lags[1].get(j, k) * series[t - 2][k]);
      series.push(range(size).map((j) => (0.5 * past(j)) / Math.sqrt(size) + random.normal()));
    }
    if (series.every((row) => row.every((value) => Math.abs(value) < 30))) return series.slice(warmUp);
  }
}

const CLUSTER_KINDS = { mixture: threeGaussians, series: autoregression };

/** Independent clusters under a random rotation. `labels` has each source's cluster. */
export function plantedClusters(
  kind: keyof typeof CLUSTER_KINDS,
  sizes: readonly number[],
  rows: number,
  seed: number,
): Planted & { labels: number[] } {
  const random = new Random(seed, 8);
  const columns = sizes.flatMap((size) => {
    const points = CLUSTER_KINDS[kind](size, rows, random);
    return range(size).map((j) => standardized(points.map((point) => point[j])));
  });
  const rotation = qr(gaussianMatrix(columns.length, columns.length, random)).q;
  return { ...mixed(columns, rotation), labels: sizes.flatMap((size, k) => range(size).fill(k)) };
}

function polar(radius: number, random: Random): number[] {
  const angle = 2 * Math.PI * random.uniform();
  return [radius * Math.cos(angle), radius * Math.sin(angle)];
}

/** Sets A to D of Kawanabe, Sugiyama, Blanchard and Müller, at unit variance. */
export const PLANES = {
  A: (random: Random) => range(2).map(() => (3 * random.sign() + random.normal()) / Math.sqrt(10)),
  B: (random: Random) => polar(random.gamma(2) / Math.sqrt(3), random),
  C: (random: Random) => polar(2 * Math.sqrt(random.uniform()), random),
  D(random: Random) {
    const laplace = random.sign() * random.exponential();
    return [laplace / Math.SQRT2, Math.sqrt(3) * (Math.abs(laplace) <= Math.LN2 ? 1 : -1) * random.uniform()];
  },
};

/** The first two columns are the signal, and the rest Gaussian noise. */
export function plantedPlane(set: keyof typeof PLANES, seed: number, rows = 1000, cols = 10): Matrix {
  const random = new Random(seed, 9);
  const signal = range(rows).map(() => PLANES[set](random));
  return tabulate(rows, cols, (i, j) => (j < 2 ? signal[i][j] : random.normal()));
}
