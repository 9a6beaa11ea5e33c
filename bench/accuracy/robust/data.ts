// Generators and scores that the experiments on robust separation share.

import { range, sumOf, sumOver } from '../../../src/core/lists.js';
import type { Random } from '../../../src/datasets/index.js';
import type { Matrix } from '../../../src/index.js';
import { multiply } from '../../../src/linalg/index.js';

export type Rows = number[][];
export type Draw = (random: Random) => number;

export const normal: Draw = (random) => random.normal();
export const uniform: Draw = (random) => Math.sqrt(12) * (random.uniform() - 0.5);
export const laplace: Draw = (random) => (random.sign() * random.exponential()) / Math.SQRT2;

export function table(rows: number, cols: number, entry: (i: number, j: number) => number): Rows {
  return range(rows).map((i) => range(cols).map((j) => entry(i, j)));
}

export function diagonal(values: readonly number[]): Rows {
  return table(values.length, values.length, (i, j) => (i === j ? values[i] : 0));
}

export function turned(angle: number, a: Rows): Rows {
  const [c, s] = [Math.cos(angle), Math.sin(angle)];
  return table(2, 2, (i, j) => (i === 0 ? c * a[0][j] - s * a[1][j] : s * a[0][j] + c * a[1][j]));
}

/** Rows A·s + b, with a draw for each source in turn. */
export function mix(rows: number, a: Rows, draws: readonly Draw[], random: Random, b?: readonly number[]): Rows {
  return table(rows, a.length, (_, j) => draws[j % draws.length](random)).map((s) =>
    a.map((row, i) => sumOver(s.length, (j) => row[j] * s[j]) + (b?.[i] ?? 0)),
  );
}

/** The mean over the rows of unmixing·mixing of the power off their largest entry, relative to that entry's. */
export function crosstalk(unmixing: Matrix, mixing: Rows): number {
  const powers = multiply(unmixing, mixing)
    .toArray()
    .map((row) => row.map((gain) => gain ** 2));
  return sumOf(powers.map((row) => sumOf(row) / Math.max(...row) - 1)) / powers.length;
}

export function cosine(a: ArrayLike<number>, b: ArrayLike<number>): number {
  const product = (x: ArrayLike<number>, y: ArrayLike<number>): number => sumOver(x.length, (j) => x[j] * y[j]);
  return product(a, b) / Math.sqrt(product(a, a) * product(b, b));
}
