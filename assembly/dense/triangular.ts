// Triangular solves and the factorisations that rest on them. Each halves its problem and leaves the bulk of the
// work to the matrix product, so none needs a block size.

import { at, get, set } from '../simd/lanes';
import { scale, swap } from '../vector/arithmetic';
import { product, rankUpdate, TRANSPOSE_A } from './product';

/** T is stored as an upper triangle (otherwise a lower one). The other triangle is never read. */
export const UPPER = 1;
/** Solve with Tᵀ. */
export const TRANSPOSED = 2;
/** The diagonal of T counts as ones. */
export const UNIT_DIAGONAL = 4;

/** The size of the first half: a multiple of the product's tile where that is possible. */
@inline
function firstHalf(n: i32): i32 {
  return n > 8 ? ((n >> 1) + 3) & ~3 : n >> 1;
}

/** B (n × columns) = op(T)⁻¹·B, for a triangular T (n × n, n ≥ 1) with no zero on its diagonal. */
export function solveTriangular(
  flags: i32,
  n: i32,
  columns: i32,
  t: usize,
  tStride: i32,
  b: usize,
  bStride: i32,
): void {
  if (n == 1) {
    if (!(flags & UNIT_DIAGONAL)) scale(columns, b, 1 / get(t, 0));
    return;
  }
  const top = firstHalf(n);
  const bottom = n - top;
  const corner = at<f64>(t, flags & UPPER ? top : top * tStride);
  const lastT = at<f64>(t, top * tStride + top);
  const lastB = at<f64>(b, top * bStride);
  const cornerFlags = flags & TRANSPOSED ? TRANSPOSE_A : 0;
  const forward = ((flags & UPPER) != 0) == ((flags & TRANSPOSED) != 0);
  if (forward) {
    solveTriangular(flags, top, columns, t, tStride, b, bStride);
    product<f64>(cornerFlags, bottom, columns, top, -1, corner, tStride, b, bStride, 1, lastB, bStride);
    solveTriangular(flags, bottom, columns, lastT, tStride, lastB, bStride);
  } else {
    solveTriangular(flags, bottom, columns, lastT, tStride, lastB, bStride);
    product<f64>(cornerFlags, top, columns, bottom, -1, corner, tStride, lastB, bStride, 1, b, bStride);
    solveTriangular(flags, top, columns, t, tStride, b, bStride);
  }
}

/**
 * Replaces a symmetric A (n × n, n ≥ 1; its upper triangle is read) by the upper triangular U with A = UᵀU.
 * Returns n, or the index of the first pivot that is not positive, in which case A is spoilt.
 */
export function cholesky(n: i32, a: usize, stride: i32): i32 {
  if (n == 1) {
    const pivot = get(a, 0);
    if (!(pivot > 0)) return 0;
    set(a, 0, sqrt(pivot));
    return 1;
  }
  const top = firstHalf(n);
  const bottom = n - top;
  const done = cholesky(top, a, stride);
  if (done < top) return done;
  const corner = at<f64>(a, top);
  const last = at<f64>(a, top * stride + top);
  solveTriangular(UPPER | TRANSPOSED, top, bottom, a, stride, corner, stride);
  rankUpdate<f64>(true, bottom, top, -1, corner, stride, 1, last, stride);
  for (let i = top; i < n; i++) memory.fill(at<f64>(a, i * stride), 0, at<f64>(0, top));
  return top + cholesky(bottom, last, stride);
}

/** Pivots on column j and scales it. The rows of B are exchanged along with those of A. */
function eliminateColumn(j: i32, n: i32, columns: i32, a: usize, aStride: i32, b: usize, bStride: i32): void {
  let pivotRow = j;
  let pivot = get(a, j * aStride + j);
  for (let i = j + 1; i < n; i++) {
    const candidate = get(a, i * aStride + j);
    if (abs(candidate) > abs(pivot)) {
      pivot = candidate;
      pivotRow = i;
    }
  }
  swap(n, at<f64>(a, j * aStride), at<f64>(a, pivotRow * aStride));
  swap(columns, at<f64>(b, j * bStride), at<f64>(b, pivotRow * bStride));
  if (pivot == 0) return;
  for (let i = j + 1; i < n; i++) set(a, i * aStride + j, get(a, i * aStride + j) / pivot);
}

function eliminate(first: i32, count: i32, n: i32, columns: i32, a: usize, aStride: i32, b: usize, bStride: i32): void {
  if (count == 1) {
    eliminateColumn(first, n, columns, a, aStride, b, bStride);
    return;
  }
  const left = firstHalf(count);
  const middle = first + left;
  const diagonal = at<f64>(a, first * aStride + first);
  const right = at<f64>(diagonal, left);
  const below = at<f64>(diagonal, left * aStride);
  eliminate(first, left, n, columns, a, aStride, b, bStride);
  solveTriangular(UNIT_DIAGONAL, left, count - left, diagonal, aStride, right, aStride);
  product<f64>(0, n - middle, count - left, left, -1, below, aStride, right, aStride, 1, at<f64>(below, left), aStride);
  eliminate(middle, count - left, n, columns, a, aStride, b, bStride);
}

/**
 * B (n × columns) = A⁻¹·B by Gaussian elimination with row exchanges. A (n × n, n ≥ 1) is replaced by its factors
 * L and U. Returns the least magnitude of a pivot; when that is 0, A is singular and B is spoilt.
 */
export function solveSquare(n: i32, columns: i32, a: usize, aStride: i32, b: usize, bStride: i32): f64 {
  eliminate(0, n, n, columns, a, aStride, b, bStride);
  let least = Infinity;
  for (let i = 0; i < n; i++) least = min(least, abs(get(a, i * aStride + i)));
  if (least == 0) return 0;
  solveTriangular(UNIT_DIAGONAL, n, columns, a, aStride, b, bStride);
  solveTriangular(UPPER, n, columns, a, aStride, b, bStride);
  return least;
}
