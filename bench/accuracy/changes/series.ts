// Simulated series with known changes.

import { range, sumOver } from '../../../src/core/lists.js';
import type { Random } from '../../../src/core/random.js';

/** Makes the function that gives row t, which lies in segment k. */
export type Source = (random: Random) => (t: number, k: number) => number[];

export interface Scenario {
  readonly rows: number;
  readonly changes: readonly number[];
  readonly source: Source;
}

export function simulate({ rows, changes, source }: Scenario, random: Random): number[][] {
  const next = source(random);
  return range(rows).map((t) => next(t, changes.filter((row) => row <= t).length));
}

export function student(random: Random, freedom: number): number {
  return random.normal() / Math.sqrt(random.gamma(freedom / 2) / (freedom / 2));
}

/** AR(1) with innovations of variance 1. */
export function autoregression(random: Random, coefficient: number): () => number {
  let x = coefficient < 1 ? random.normal() / Math.sqrt(1 - coefficient ** 2) : 0;
  return () => (x = coefficient * x + random.normal());
}

const one = (
  rows: number,
  changes: readonly number[],
  value: (random: Random, t: number, k: number) => number,
): Scenario => ({
  rows,
  changes,
  source: (random) => (t, k) => [value(random, t, k)],
});
const autocorrelated = (
  rows: number,
  changes: readonly number[],
  coefficient: number,
  add: (random: Random, k: number) => number = () => 0,
): Scenario => ({
  rows,
  changes,
  source: (random) => {
    const noise = autoregression(random, coefficient);
    return (_, k) => [noise() + add(random, k)];
  },
});
const many = (rows: number, changes: readonly number[], row: (random: Random, k: number) => number[]): Scenario => ({
  rows,
  changes,
  source: (random) => (_, k) => row(random, k),
});
const every = (length: number, rows: number): number[] => range(rows / length - 1).map((k) => (k + 1) * length);
export const normals = (random: Random, cols: number): number[] => range(cols).map(() => random.normal());

export function correlated(random: Random, correlation: number): number[] {
  const [x, y] = normals(random, 2);
  return [x, correlation * x + Math.sqrt(1 - correlation ** 2) * y];
}

export const UNCHANGED: Readonly<Record<string, Scenario>> = {
  'Gaussian, 15 rows': one(15, [], (r) => r.normal()),
  'Gaussian, 100 rows': one(100, [], (r) => r.normal()),
  'Gaussian, 1,000 rows': one(1000, [], (r) => r.normal()),
  'Gaussian, 4 columns': many(1000, [], (r) => normals(r, 4)),
  'Gaussian, 30 columns': many(300, [], (r) => normals(r, 30)),
  'correlated columns': many(1000, [], (r) => correlated(r, 0.95)),
  Cauchy: one(1000, [], (r) => student(r, 1)),
  outliers: one(1000, [], (r) => r.normal() + (r.uniform() < 0.02 ? 30 : 0)),
  'rare events': one(1000, [], (r) => Number(r.uniform() < 0.03)),
  'AR(1) 0.7, 1,000 rows': autocorrelated(1000, [], 0.7),
  'AR(1) 0.7, 200 rows': autocorrelated(200, [], 0.7),
  'AR(1) 0.9': autocorrelated(1000, [], 0.9),
  'AR(1) 0.9 under white noise': autocorrelated(1000, [], 0.9, (r) => 2 * r.normal()),
  'AR(1) 0.7, 4 columns': {
    rows: 1000,
    changes: [],
    source: (r) => {
      const noises = range(4).map(() => autoregression(r, 0.7));
      return () => noises.map((noise) => noise());
    },
  },
  season: one(600, [], (r, t) => 2 * Math.sin(t / 4) + r.normal()),
  trend: one(500, [], (r, t) => t / 50 + r.normal()),
  'trend and season': one(500, [], (r, t) => t / 50 + Math.sin(t / 2) + 0.3 * r.normal()),
  'random walk': autocorrelated(500, [], 1),
};

export const CHANGED: Readonly<Record<string, Scenario>> = {
  'level by 5, 15 rows': one(15, [8], (r, _, k) => 5 * k + r.normal()),
  'level by 2, 50 rows': one(50, [20], (r, _, k) => 2 * k + r.normal()),
  'level by 1': one(300, [120], (r, _, k) => k + r.normal()),
  'level by 1.5, 4 times': one(500, every(100, 500), (r, _, k) => 1.5 * (k % 2) + r.normal()),
  'staircase of 3s': one(500, every(50, 500), (r, _, k) => 3 * k + r.normal()),
  'level by 3 every 20 rows': one(1000, every(20, 1000), (r, _, k) => 3 * (k % 2) + r.normal()),
  'level by 5 every 10 rows': one(300, every(10, 300), (r, _, k) => 5 * (k % 2) + r.normal()),
  'level, heavy tails': one(600, [200, 400], (r, _, k) => 2 * (k % 2) + student(r, 1.5)),
  'level, outliers': one(600, [200, 400], (r, _, k) => 2 * k + r.normal() + (r.uniform() < 0.03 ? 30 : 0)),
  'level, AR(1) 0.7': autocorrelated(1000, [300, 700], 0.7, (_, k) => 3 * (k % 2)),
  'level, season': one(600, [250], (r, t, k) => 3 * k + 1.5 * Math.sin(t / 2) + r.normal()),
  'level, trend': one(500, [200], (r, t, k) => t / 50 + 4 * k + r.normal()),
  'level, 1 of 20 columns': many(600, [250], (r, k) => [...normals(r, 19), 1.5 * k + r.normal()]),
  slope: one(300, [150], (r, t, k) => (k * (t - 150)) / 5 + r.normal()),
  'rest, then an uneven fall': {
    rows: 250,
    changes: [120],
    source: (r) => {
      let x = 0;
      return (_, k) => [(x += k ? r.normal() - 1 : r.normal() / 100)];
    },
  },
  'spread × 2': one(600, [300], (r, _, k) => (1 + k) * r.normal()),
  'spread × 3, 4 times': one(1000, every(200, 1000), (r, _, k) => (1 + 2 * (k % 2)) * r.normal()),
  'spread × 10, late': one(300, [260], (r, _, k) => (1 + 9 * k) * r.normal()),
  'level, then level and spread': one(300, [100, 220], (r, _, k) => 6 * k + (k > 1 ? 4 : 1) * r.normal()),
  'spread × 4, trend': one(500, [380], (r, t, k) => t / 20 + (1 + 3 * k) * r.normal()),
  'shape, to two modes': one(1000, [500], (r, _, k) => (k ? 0.95 * r.sign() + 0.31 * r.normal() : r.normal())),
  'shape, to skewed': one(1000, [500], (r, _, k) => (k ? r.exponential() - 1 : r.normal())),
  'correlation 0 to 0.8': many(600, [300], (r, k) => correlated(r, 0.8 * k)),
  'correlation ±0.7, 3 times': many(800, every(200, 800), (r, k) => [...correlated(r, k % 2 ? 0.7 : -0.7), r.normal()]),
  'level, spread, correlation': many(1200, every(300, 1200), (r, k) =>
    correlated(r, k > 2 ? 0.9 : 0).map((x) => (k > 1 ? 3 : 1) * x + (k > 0 ? 3 : 0)),
  ),
  'rate of counts': one(600, [300], (r, _, k) => sumOver(20, () => Number(r.uniform() < 0.05 + 0.1 * k))),
};
