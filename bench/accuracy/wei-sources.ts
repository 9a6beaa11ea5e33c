// The sources and the error measure of Wei, "A Convergence and Asymptotic Analysis of the Generalized Symmetric
// FastICA Algorithm", appendix D. The mixing is the identity, so the unmixing matrix is the gain.

import { range, sumOver } from '../../src/core/lists.js';
import { type Matrix, tabulate } from '../../src/core/matrix.js';
import { density, Random } from '../../src/datasets/index.js';
import { fastICA, type FastICAOptions } from '../../src/index.js';

export type Draw = (random: Random) => number;

export const laplace: Draw = density('b').draw;
/** GG(4). The scale is √(Γ(3/4)/Γ(1/4)). */
export const flatTopped: Draw = (random) =>
  (random.sign() * random.gamma(0.25) ** 0.25) / Math.sqrt(1.2254167024651776 / 3.625609908221908);
/** Bimod(3, −0.3). */
export const bimodal: Draw = (random) => (random.uniform() < 1 / 11 ? 3 : -0.3) + Math.sqrt(0.1) * random.normal();

export function drawSources(draws: readonly Draw[], rows: number, seed: number): Matrix {
  const random = new Random(seed, 1);
  return tabulate(rows, draws.length, (_, j) => draws[j](random));
}

export interface Simulation {
  /** n·‖off(gain)‖² in each trial. */
  readonly errors: number[];
  /** In each trial, the share of the unmixing matrix's entries whose 95% interval held the truth. */
  readonly coverage: number[];
}

/** Fits from the truth, with row i started at source `order[i]`. */
export function simulate(
  draws: readonly Draw[],
  order: readonly number[],
  options: FastICAOptions,
  rows: number,
  trials: number,
): Simulation {
  const size = draws.length;
  const start = tabulate(size, size, (i, j) => Number(order[i] === j));
  const coverage: number[] = [];
  const errors = range(trials).map((seed) => {
    const { unmixing, standardErrors } = fastICA(drawSources(draws, rows, seed), {
      ...options,
      start,
      standardErrors: true,
    });
    const misses = unmixing.data.map((value, k) => value - start.data[k]);
    coverage.push(misses.filter((miss, k) => Math.abs(miss) < 1.96 * standardErrors.data[k]).length / size ** 2);
    return rows * sumOver(size ** 2, (k) => (start.data[k] === 1 ? 0 : misses[k] ** 2));
  });
  return { errors, coverage };
}
