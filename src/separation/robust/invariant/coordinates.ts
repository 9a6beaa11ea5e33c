// Invariant coordinates from two scatters, plain (Theorem 2 of Heinonen and Virta) and sparse (their Algorithm 1).
// The loadings B are held in rows.

import type { Block } from '../../../../bindings/block.js';
import { singularValueDecomposition, solveInPlace, symmetricEigen } from '../../../../bindings/factorizations.js';
import { multiply, multiplyByOwnTranspose, transpose } from '../../../../bindings/products.js';
import { addScaled, dot, gatherRows, scaleRows } from '../../../../bindings/vector.js';
import { clone, identity, scope } from '../../../../bindings/workspace.js';
import { descendingOrder, range } from '../../../core/lists.js';
import { orientRows, orthogonalize } from '../../../numerics/orthogonal.js';
import { type LassoStop, solveLasso } from './lasso-path.js';

/** unmixing·S₁·unmixingᵀ = I and unmixing·S₂·unmixingᵀ = diag(values), which descend. */
export interface Coordinates {
  readonly unmixing: Block;
  /** The transposed inverse of `unmixing`, so that S₁ = loadingsᵀ·loadings. */
  readonly loadings: Block;
  readonly values: Float64Array;
}

/** From a whitener of each scatter. */
export function plainCoordinates(first: Block, second: Block): Coordinates {
  // root·rootᵀ = W₁·S₂·W₁ᵀ, and its SVD keeps the small eigenvalues that the product would lose.
  const root = transpose(first);
  solveInPlace(transpose(second), root);
  const { right, values } = singularValueDecomposition(root);
  const unmixing = multiply(right, first);
  const loadings = identity(first.rows);
  solveInPlace(transpose(unmixing), loadings);
  return { unmixing, loadings, values: values.map((value) => value ** 2) };
}

export interface SparseSettings {
  readonly maxIterations: number;
  readonly tolerance: number;
  readonly onIteration: (iterations: number) => void;
}

export interface SparseCoordinates {
  readonly unmixing: Block;
  /** Δ. */
  readonly values: Float64Array;
  readonly converged: boolean;
  readonly iterations: number;
}

/** The baseline: the plain rows, with all but their largest entries set to 0. */
export function thresholdedCoordinates(
  { unmixing, values }: Coordinates,
  nonzeros: readonly number[],
): SparseCoordinates {
  const rows = clone(unmixing.rowRange(0, nonzeros.length));
  nonzeros.forEach((kept, k) => {
    for (const j of descendingOrder(rows.view(k).map(Math.abs)).slice(kept)) rows.set(k, j, 0);
  });
  return { unmixing: rows, values: values.slice(0, rows.rows), converged: true, iterations: 0 };
}

/**
 * One component for each stop. Any root of S₁⁻¹ serves as R, and with the plain unmixing matrix M is diagonal and A
 * starts as the identity.
 */
export function sparseCoordinates(
  plain: Coordinates,
  stops: readonly LassoStop[],
  { maxIterations, tolerance, onIteration }: SparseSettings,
): SparseCoordinates {
  const [size, components] = [plain.values.length, stops.length];
  const roots = plain.values.map(Math.sqrt);
  const second = multiplyByOwnTranspose(scaleRows(clone(plain.loadings), roots).T);
  const crossed = scaleRows(clone(plain.loadings), plain.values);
  const a = identity(size).rowRange(0, components);
  const unmixing = clone(plain.unmixing.rowRange(0, components));
  orientRows(unmixing);
  let values: Float64Array = plain.values.slice(0, components);
  for (let iterations = 1; ; iterations++) {
    const change = scope(() => {
      const targets = multiply(a, crossed);
      const before = clone(unmixing);
      stops.forEach((stop, k) => unmixing.row(k).write(solveLasso(second, targets.row(k).read(), stop)));
      orientRows(unmixing);
      // With every component, A is fixed by the order of the eigenvalues, so one round is enough.
      if (components === size) return 0;
      const nearest = orthogonalize(multiply(unmixing, crossed.T));
      const inner = symmetricEigen(multiplyByOwnTranspose(scaleRows(transpose(nearest), roots).T));
      multiply(gatherRows(inner.vectors, range(components).reverse()), nearest, { into: a });
      values = inner.values.reverse();
      addScaled(before, -1, unmixing);
      return Math.sqrt(dot(before, before));
    });
    onIteration(iterations);
    const converged = change < tolerance;
    if (converged || iterations >= maxIterations) return { unmixing, values, converged, iterations };
  }
}
