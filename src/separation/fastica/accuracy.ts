// Asymptotic variances of FastICA and the Cramér–Rao bound, from Wei, "A Convergence and Asymptotic Analysis of the
// Generalized Symmetric FastICA Algorithm", section V. V[i][j] is the limit of n·Var((unmixing·true mixing)[i][j]).

import { sumOver } from '../../core/lists.js';
import { type Matrix, tabulate } from '../../core/matrix.js';
import type { SourceMoments } from './moments.js';

/** Stands for the infinite variance of a pair that cannot be separated. */
const UNBOUNDED = 1e12;

export interface Estimator {
  readonly moments: readonly SourceMoments[];
  readonly deflation: boolean;
  readonly knownMean: boolean;
  /** The factor on g_j, relative to g_i, in the run that gave row i. Default: 1. */
  readonly weight?: ((j: number) => number) | undefined;
}

function ratio(numerator: number, denominator: number): number {
  return numerator < UNBOUNDED * denominator ? numerator / denominator : UNBOUNDED;
}

/** Equations 37, 41 and 43. */
export function gainVariance({ moments, deflation, knownMean, weight }: Estimator, i: number, j: number): number {
  if (i === j) return moments[i].tau;
  // Sample centring removes the constant part of g from the noise. A known mean leaves it in.
  const noise = (k: number): number => moments[k].v + (knownMean ? moments[k].eta ** 2 : 0);
  const alpha = (k: number): number => Math.abs(moments[k].alpha);
  if (deflation) return j > i ? ratio(noise(i), alpha(i) ** 2) : ratio(noise(j), alpha(j) ** 2) + 1;
  const c = weight?.(j) ?? 1;
  return ratio(noise(i) + c ** 2 * (noise(j) + alpha(j) ** 2), (alpha(i) + c * alpha(j)) ** 2);
}

/** Equation 46, with κ_j in the numerator where the paper prints κ_i. The diagonal is that of a unit-variance fit. */
export function cramerRaoBound(
  kappas: readonly number[],
  moments: readonly SourceMoments[],
  i: number,
  j: number,
): number {
  return i === j ? moments[i].tau : ratio(kappas[j], kappas[i] * kappas[j] - 1);
}

/** With a known mean, gain[i][j] holds this multiple of the sample mean of source i, which correlates a row's gains. */
function sharedTerm({ moments, deflation, knownMean, weight }: Estimator, i: number, j: number): number {
  if (!knownMean || i === j || (deflation && j > i)) return 0;
  const c = weight?.(j) ?? 1;
  const curvature = (deflation ? 0 : Math.abs(moments[i].alpha)) + c * Math.abs(moments[j].alpha);
  return Math.sign(moments[j].alpha * moments[j].eta) * Math.sqrt(ratio((c * moments[j].eta) ** 2, curvature ** 2));
}

/** The standard error of each entry of the unmixing matrix B, given in the solver's order and signs (Theorem 8, equation 40). */
export function standardErrors(estimator: Estimator, b: Matrix, samples: number): Matrix {
  const variances = tabulate(b.rows, b.rows, (i, j) => gainVariance(estimator, i, j));
  const shared = tabulate(b.rows, b.rows, (i, j) => sharedTerm(estimator, i, j));
  const sizes = Array.from({ length: b.cols }, (_, k) => Math.max(...b.column(k).map(Math.abs)) || 1);
  return tabulate(b.rows, b.cols, (i, k) => {
    const entry = (j: number): number => b.get(j, k) / sizes[k];
    const own = sumOver(b.rows, (j) => (variances.get(i, j) - shared.get(i, j) ** 2) * entry(j) ** 2);
    const common = sumOver(b.rows, (j) => shared.get(i, j) * entry(j));
    const variance = own + common ** 2 - estimator.moments[i].skewness * common * entry(i);
    return Math.min(Number.MAX_VALUE, sizes[k] * Math.sqrt(Math.max(0, variance) / samples));
  });
}
