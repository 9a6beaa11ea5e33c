// Weighted ridge regression on basis functions: θ = (ΦWΦᵀ + ρI)⁻¹ΦWtᵀ. Points, features and targets are columns.

import type { Block } from '../../../bindings/block.js';
import { choleskyInPlace, solveTriangularInPlace, symmetricEigen } from '../../../bindings/factorizations.js';
import { multiply, multiplyByOwnTranspose, transpose } from '../../../bindings/products.js';
import { addScaled, multiplyEntries, multiplyRows, scale, scaleRows, shiftScale } from '../../../bindings/vector.js';
import { allocate, clone, loadVector, scope, zeros } from '../../../bindings/workspace.js';
import type { Kernel } from './kernels.js';

/** Rows whose features are held at once. */
export const RIDGE_TILE = 512;

export interface RidgeProblem {
  readonly kernel: Kernel;
  /** Both prepared for the kernel. */
  readonly centres: Block;
  readonly points: Block;
  /** Outputs × rows. */
  readonly targets: Block;
  readonly weights: Float64Array;
}

function eachTile({ kernel, centres, points }: RidgeProblem, visit: (features: Block, first: number) => void): void {
  for (let first = 0; first < points.cols; first += RIDGE_TILE) {
    scope(() => {
      const features = allocate(centres.cols, Math.min(RIDGE_TILE, points.cols - first));
      kernel.tile(centres, points.columnRange(first, features.cols), features);
      visit(features, first);
    });
  }
}

export function normalEquations(problem: RidgeProblem): { gram: Block; moments: Block } {
  const { centres, targets, weights } = problem;
  const [gram, moments] = [zeros(centres.cols, centres.cols), zeros(centres.cols, targets.rows)];
  eachTile(problem, (features, first) => {
    const roots = loadVector(weights.subarray(first, first + features.cols).map(Math.sqrt));
    multiplyByOwnTranspose(multiplyRows(features, roots), { into: gram, beta: 1 });
    multiply(features, multiplyRows(clone(targets.columnRange(first, features.cols)), roots).T, {
      into: moments,
      beta: 1,
    });
  });
  return { gram, moments };
}

/** A ridge below the rounding in ΦWΦᵀ would not keep it positive definite. */
export function leastRidge(gram: Block): number {
  let trace = 0;
  for (let b = 0; b < gram.rows; b++) trace += gram.get(b, b);
  return 1e-15 * trace + 1e-300;
}

/** Outputs × centres. */
export function fitRidge(problem: RidgeProblem, ridge: number): Block {
  const { gram, moments } = normalEquations(problem);
  const factor = clone(gram);
  // The ridge rises only where rounding defeats it. At the trace, the 16th try, the matrix is diagonally dominant.
  for (let tries = 0, added = Math.max(ridge, leastRidge(gram)); tries < 17; tries++, added *= 10) {
    for (let b = 0; b < gram.rows; b++) factor.set(b, b, gram.get(b, b) + added);
    if (choleskyInPlace(factor) === undefined) break;
    factor.assign(gram);
  }
  return transpose(solveTriangularInPlace(factor, 'upper', solveTriangularInPlace(factor.T, 'upper', moments)));
}

/**
 * For each ridge, every row's outputs (outputs × rows) under the fit without that row, from one eigendecomposition:
 * (q − h·t)/(1 − h), with the leverage h = w·φᵀ(ΦWΦᵀ + ρI)⁻¹φ. A row of weight 0 gets the plain prediction.
 */
export function leaveOneOutPath(problem: RidgeProblem, ridges: readonly number[]): Block[] {
  const { targets, weights } = problem;
  const outputs = targets.rows;
  const path = allocate(ridges.length * outputs, targets.cols);
  scope(() => {
    const { gram, moments } = normalEquations(problem);
    const { values, vectors } = symmetricEigen(gram);
    const least = leastRidge(gram);
    const inverses = allocate(ridges.length, values.length).fillWith(
      (r, b) => 1 / (Math.max(0, values[b]) + Math.max(least, ridges[r])),
    );
    const rotated = multiply(vectors, moments);
    const solutions = allocate(values.length, path.rows);
    ridges.forEach((_, r) =>
      scaleRows(solutions.columnRange(r * outputs, outputs).assign(rotated), inverses.row(r).read()),
    );
    eachTile(problem, (features, first) => {
      const size = features.cols;
      const projected = multiply(vectors, features);
      const fitted = multiply(solutions.T, projected, { into: path.columnRange(first, size) });
      const leverages = multiply(inverses, multiplyEntries(projected, projected));
      multiplyRows(leverages, loadVector(weights.subarray(first, first + size)));
      const wanted = targets.columnRange(first, size);
      ridges.forEach((_, r) => {
        const gains = shiftScale(leverages.row(r), -1, -1)
          .read()
          .map((spare) => 1 / Math.max(spare, 1e-12));
        const residuals = addScaled(scale(fitted.rowRange(r * outputs, outputs), -1), 1, wanted);
        addScaled(scale(multiplyRows(residuals, loadVector(gains)), -1), 1, wanted);
      });
    });
  });
  return ridges.map((_, r) => path.rowRange(r * outputs, outputs));
}
