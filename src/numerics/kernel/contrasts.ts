// Measures of dependence between groups of kernel features, as functions of the features' joint covariance Σ
// (divisor n). KGV and KCCA are from Bach and Jordan, "Kernel Independent Component Analysis", section 4.4; HSIC is
// as in Shen, Jegelka and Gretton, "Fast Kernel-Based Independent Component Analysis", equation 30.

import type { Block } from '../../../bindings/block.js';
import {
  choleskyInPlace,
  singularValueDecomposition,
  solveTriangularInPlace,
  symmetricEigen,
} from '../../../bindings/factorizations.js';
import { multiply, multiplyByOwnTranspose, transpose } from '../../../bindings/products.js';
import { addScaled, dot, scale, scaleRows, shiftScale } from '../../../bindings/vector.js';
import { allocate, clone, identity, scope, zeros } from '../../../bindings/workspace.js';
import { MercerError } from '../../core/errors.js';
import { sumOver } from '../../core/lists.js';

/** The features of one variable, among all. */
export interface Span {
  readonly first: number;
  readonly size: number;
}

export function spansOf(sizes: readonly number[]): Span[] {
  return sizes.map((size, k) => ({ first: sumOver(k, (j) => sizes[j]), size }));
}

export function between(matrix: Block, rows: Span, columns: Span): Block {
  return matrix.rowRange(rows.first, rows.size).columnRange(columns.first, columns.size);
}

/** Good within the scope in which it was made. */
export interface ContrastValue {
  readonly value: number;
  /** The symmetric derivative of the value by Σ. */
  readonly sensitivity: () => Block;
  /** Near independence the value is about weight·Σ_{g<h} ‖T_g·Σ_gh·T_hᵀ‖². `scalings` holds each T; none means I. */
  readonly weight: number;
  readonly scalings?: readonly Block[];
}

export interface Contrast {
  /** Whether it reads the blocks of Σ within a variable. */
  readonly usesOwnCovariance: boolean;
  readonly measure: (covariance: Block, variables: readonly Span[]) => ContrastValue;
}

/** The sum over pairs of variables of HSIC, which is the squared norm of their cross-covariance. */
export const hsicContrast: Contrast = {
  usesOwnCovariance: false,
  measure(covariance, variables) {
    const across = clone(covariance);
    for (const own of variables) between(across, own, own).fill(0);
    return { value: dot(across, across) / 2, sensitivity: () => across, weight: 1 };
  },
};

/** One variable's features in the eigenbasis of their covariance, without the negligible directions. */
interface Regularized {
  readonly eigenvalues: Float64Array;
  /** T = diag(√λ/(λ + c))·Vᵀ. */
  readonly scaling: Block;
}

function regularize(covariance: Block, span: Span, ridge: number, floor: number): Regularized {
  if (span.size === 0) return { eigenvalues: new Float64Array(0), scaling: allocate(0, 0) };
  const { values, vectors } = symmetricEigen(between(covariance, span, span));
  const eigenvalues = values.filter((value) => value > floor);
  const kept = vectors.rowRange(span.size - eigenvalues.length, eigenvalues.length);
  return {
    eigenvalues,
    scaling: scaleRows(
      kept,
      eigenvalues.map((value) => Math.sqrt(value) / (value + ridge)),
    ),
  };
}

/** diag(T)·A·diag(T)ᵀ for a symmetric A and block-diagonal T. */
function congruence(a: Block, scalings: readonly Block[]): Block {
  const from = spansOf(scalings.map((t) => t.cols));
  const to = spansOf(scalings.map((t) => t.rows));
  const size = sumOver(to.length, (k) => to[k].size);
  const apply = (x: Block, into: Block): Block => {
    scalings.forEach((t, k) => {
      if (t.rows > 0 && t.cols > 0)
        multiply(t, x.rowRange(from[k].first, t.cols), { into: into.rowRange(to[k].first, t.rows) });
    });
    return into;
  };
  const result = zeros(size, size);
  scope(() => apply(transpose(apply(a, zeros(size, a.cols))), result));
  return result;
}

export interface Correlations {
  /** R: identity blocks on the diagonal, and T_g·Σ_gh·T_hᵀ elsewhere. */
  readonly r: Block;
  /** Each variable's rows of R. */
  readonly kept: readonly Span[];
  readonly scalings: readonly Block[];
  /** λ/(λ + c) for each variable. Their sum is its effective dimension. */
  readonly shrinkages: readonly Float64Array[];
}

/**
 * The regularised correlations between the features of all variables.
 *
 * @param ridge c, on the scale of Σ.
 * @param floor Directions of a variable with less variance than this are dropped.
 */
export function kernelCorrelations(
  covariance: Block,
  variables: readonly Span[],
  ridge: number,
  floor: number,
): Correlations {
  const parts = variables.map((span) => regularize(covariance, span, ridge, floor));
  const scalings = parts.map(({ scaling }) => scaling);
  const kept = spansOf(scalings.map((t) => t.rows));
  const r = congruence(covariance, scalings);
  for (const own of kept) between(r, own, own).fillWith((k, l) => Number(k === l));
  return {
    r,
    kept,
    scalings,
    shrinkages: parts.map(({ eigenvalues }) => eigenvalues.map((value) => value / (value + ridge))),
  };
}

/** log det of the part of R that belongs to some of the variables. */
export function logDeterminantOf({ r, kept }: Correlations, variables: readonly number[]): number {
  const spans = variables.map((variable) => kept[variable]).filter(({ size }) => size > 0);
  if (spans.length < 2) return 0;
  return scope(() => {
    const places = spansOf(spans.map(({ size }) => size));
    const size = sumOver(spans.length, (k) => spans[k].size);
    const part = zeros(size, size);
    spans.forEach((rows, g) => {
      for (let h = g; h < spans.length; h++) between(part, places[g], places[h]).assign(between(r, rows, spans[h]));
    });
    return -2 * generalizedVariance(part).value;
  });
}

/** The value −½·log of the determinant or of the least eigenvalue of R, with S such that its change is −½·tr(S·dR). */
interface Spectral {
  readonly value: number;
  readonly s: () => Block;
}

function singular(): MercerError {
  return new MercerError(
    'degenerate-data',
    'The kernel correlations reach 1 to working precision. Use a larger regularization.',
  );
}

function generalizedVariance(r: Block): Spectral {
  const upper = clone(r);
  if (choleskyInPlace(upper) !== undefined) throw singular();
  return {
    value: -sumOver(r.rows, (k) => Math.log(upper.get(k, k))),
    s: () => multiplyByOwnTranspose(solveTriangularInPlace(upper, 'upper', identity(r.rows))),
  };
}

/** With two variables the least eigenvalue of R is 1 − ρ₁, which the small block between them gives much sooner. */
function leastEigenpair(r: Block, variables: readonly Span[]): { least: number; vector: Block } {
  if (variables.length === 2 && variables.every(({ size }) => size > 0)) {
    const { left, values, right } = singularValueDecomposition(between(r, variables[0], variables[1]));
    const vector = allocate(1, r.rows);
    shiftScale(left.row(0), 0, Math.SQRT1_2, vector.columnRange(0, left.cols));
    shiftScale(right.row(0), 0, -Math.SQRT1_2, vector.columnRange(left.cols, right.cols));
    return { least: 1 - values[0], vector };
  }
  const { values, vectors } = symmetricEigen(r);
  return { least: values[0], vector: vectors.row(0) };
}

function firstCorrelation(r: Block, variables: readonly Span[]): Spectral {
  const { least, vector } = leastEigenpair(r, variables);
  if (!(least > 0)) throw singular();
  return { value: -Math.log(least) / 2, s: () => multiplyByOwnTranspose(vector.T, { alpha: 1 / least }) };
}

/** KGV or KCCA, with `ridge` and `floor` as in `kernelCorrelations`. Bach and Jordan's κ is twice the ridge. */
export function correlationContrast(kind: 'kgv' | 'kcca', ridge: number, floor: number): Contrast {
  return {
    usesOwnCovariance: true,
    measure(covariance, variables) {
      const { r, kept, scalings, shrinkages } = kernelCorrelations(covariance, variables, ridge, floor);
      if (r.rows === 0) return { value: 0, sensitivity: () => zeros(covariance.rows, covariance.rows), weight: 0 };
      const { value, s } = kind === 'kgv' ? generalizedVariance(r) : firstCorrelation(r, kept);

      const sensitivity = (): Block => {
        const inner = s();
        // Within a variable, Σ acts through T. With N = ((R − I)·S)_gg and r = λ/(λ + c), differentiating
        // T gives entry (k, l) as N_kl·(1 − r_k − r_l)/(r_k·r_l), in the same coordinates as S across variables.
        const excess = addScaled(clone(r), -1, identity(r.rows));
        const within = kept.map(({ first, size }) =>
          multiply(excess.rowRange(first, size), inner.columnRange(first, size)),
        );
        kept.forEach((own, g) => {
          const shrinkage = shrinkages[g];
          between(inner, own, own).fillWith(
            (k, l) => (within[g].get(k, l) * (1 - shrinkage[k] - shrinkage[l])) / (shrinkage[k] * shrinkage[l]),
          );
        });
        return scale(
          congruence(
            inner,
            scalings.map((t) => transpose(t)),
          ),
          -0.5,
        );
      };
      // KCCA is about half the largest correlation, so its curvature falls as it grows.
      return { value, sensitivity, scalings, weight: kind === 'kgv' ? 0.5 : 1 / Math.max(8 * value, 1e-3) };
    },
  };
}
