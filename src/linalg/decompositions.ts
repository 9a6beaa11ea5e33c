import {
  choleskyInPlace,
  factorLQ,
  generalizedEigen,
  singularValueDecomposition,
  symmetricEigen,
} from '../../bindings/factorizations.js';
import { loadTransposed, transpose } from '../../bindings/products.js';
import { normalizeMagnitude, scaleRows } from '../../bindings/vector.js';
import { load, scope } from '../../bindings/workspace.js';
import { type MatrixInput, readTable } from '../core/input.js';
import { type Matrix, requireFinite, resultMatrix } from '../core/matrix.js';
import { orientRows } from '../numerics/orthogonal.js';
import { notPositiveDefinite, readSymmetric, requireCopies, requireSameRows } from './operands.js';

export interface Eigendecomposition {
  /** Ascending. */
  readonly values: Float64Array;
  /** One in each column, signed so that its largest entry is positive. */
  readonly vectors: Matrix;
}

/** A = q·r, with k = min(rows, cols). */
export interface QRDecomposition {
  /** Rows × k, with orthonormal columns. */
  readonly q: Matrix;
  /** k × cols, upper triangular, with no negative entry on its diagonal. */
  readonly r: Matrix;
}

/** A = u·diag(values)·vᵀ, with k = min(rows, cols). */
export interface SingularValueDecomposition {
  /** Rows × k, with orthonormal columns. */
  readonly u: Matrix;
  /** Descending, and not negative. */
  readonly values: Float64Array;
  /** Cols × k, with orthonormal columns, each signed so that its largest entry is positive. */
  readonly v: Matrix;
}

/**
 * The lower triangular L with A = L·Lᵀ, for a symmetric positive definite A.
 *
 * @example
 * cholesky([[4, 2], [2, 2]]).toArray(); // [[2, 0], [1, 1]]
 */
export function cholesky(A: MatrixInput): Matrix {
  const a = readSymmetric('cholesky: A', A);
  requireCopies('cholesky', a, 3);
  return scope(() => {
    const upper = load(a);
    const failed = choleskyInPlace(upper);
    if (failed !== undefined) throw notPositiveDefinite('cholesky: A', failed);
    return resultMatrix('cholesky', transpose(upper));
  });
}

/**
 * The thin QR decomposition, by Householder reflections.
 *
 * @example
 * const { q, r } = qr([[3, 1], [4, 2], [0, 5]]);
 */
export function qr(A: MatrixInput): QRDecomposition {
  const a = readTable('qr: A', A);
  requireCopies('qr', a, 7);
  return scope(() => {
    const { lower, orthonormal } = factorLQ(loadTransposed(a));
    return { q: resultMatrix('qr', transpose(orthonormal)), r: resultMatrix('qr', transpose(lower)) };
  });
}

/**
 * The thin singular value decomposition.
 *
 * @example
 * svd([[1, 2], [2, 4]]).values; // 5 and 0, to rounding
 */
export function svd(A: MatrixInput): SingularValueDecomposition {
  const a = readTable('svd: A', A);
  requireCopies('svd', a, 7);
  return scope(() => {
    const matrix = load(a);
    const unit = normalizeMagnitude(matrix);
    const { left, values, right } = singularValueDecomposition(matrix);
    scaleRows(left, orientRows(right));
    return {
      u: resultMatrix('svd', transpose(left)),
      values: requireFinite(
        'svd',
        values.map((value) => value * unit),
      ),
      v: resultMatrix('svd', transpose(right)),
    };
  });
}

/**
 * Eigenvalues and orthonormal eigenvectors of a symmetric matrix.
 *
 * @example
 * eigh([[2, 1], [1, 2]]).values; // 1 and 3, to rounding
 */
export function eigh(A: MatrixInput): Eigendecomposition {
  const a = readSymmetric('eigh: A', A);
  requireCopies('eigh', a, 4);
  return scope(() => {
    const matrix = load(a);
    const { values, vectors } = symmetricEigen(matrix);
    orientRows(vectors);
    return { values: requireFinite('eigh', values), vectors: resultMatrix('eigh', transpose(vectors, matrix)) };
  });
}

/**
 * Solves A·x = λ·B·x for a symmetric A and a symmetric positive definite B. The vectors X satisfy XᵀBX = I.
 *
 * @example
 * generalizedEigh([[2, 0], [0, 3]], [[2, 0], [0, 1]]).values; // 1 and 3, to rounding
 */
export function generalizedEigh(A: MatrixInput, B: MatrixInput): Eigendecomposition {
  const a = readSymmetric('generalizedEigh: A', A);
  const b = readSymmetric('generalizedEigh: B', B);
  requireSameRows('generalizedEigh', a, b);
  requireCopies('generalizedEigh', a, 6);
  return scope(() => {
    const found = generalizedEigen(load(a), load(b));
    if ('failedPivot' in found) throw notPositiveDefinite('generalizedEigh: B', found.failedPivot);
    const rows = transpose(found.vectors);
    orientRows(rows);
    return {
      values: requireFinite('generalizedEigh', found.values),
      vectors: resultMatrix('generalizedEigh', transpose(rows, found.vectors)),
    };
  });
}
