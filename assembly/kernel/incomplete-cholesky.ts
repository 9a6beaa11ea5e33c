// One step of the pivoted incomplete Cholesky factorisation K ≈ GᵀG, with G stored as rank × n (Bach and Jordan,
// "Kernel Independent Component Analysis", figure 4).

import { product } from '../dense/product';
import { at, get, set, subtractProduct, zeros } from '../simd/lanes';
import { extremes, sum } from '../vector/reductions';

/** Points that go through the whole step together, while they are in the first-level cache. */
const CHUNK = 1024;

/** Scales the new row and takes its squares off the residual. A spent point keeps an exact 0 in both. */
function finishChunk(n: i32, factor: f64, row: usize, residual: usize): void {
  const factors = f64x2.splat(factor);
  for (; n >= 2; n -= 2, row += 16, residual += 16) {
    const left = v128.load(residual);
    const entries = v128.and(f64x2.mul(v128.load(row), factors), f64x2.ne(left, zeros()));
    v128.store(row, entries);
    v128.store(residual, subtractProduct<f64>(left, entries, entries));
  }
  if (n == 0) return;
  const entry = get(residual, 0) != 0 ? get(row, 0) * factor : 0;
  set(row, 0, entry);
  set(residual, 0, get(residual, 0) - entry * entry);
}

/**
 * Returns the index of the greatest of n ≥ 1 residuals, the lowest on ties, and writes their least, their greatest
 * and their sum to `summary`.
 */
export function surveyResidual(n: i32, residual: usize, summary: usize): i32 {
  extremes(n, residual, summary);
  set(summary, 2, sum(n, residual));
  const greatest = v128.load64_splat(summary, 8);
  let i = 0;
  while (i + 2 <= n && !v128.any_true(f64x2.eq(v128.load(at<f64>(residual, i)), greatest))) i += 2;
  return min(n - 1, i < n && get(residual, i) == get(summary, 1) ? i : i + 1);
}

/**
 * Turns row `rank` of G from the kernel's column at `pivot` into the next row of the factor, and updates the
 * residual diagonal, which must be positive at the pivot. `scratch` holds `rank` numbers.
 */
export function choleskyStep(
  n: i32,
  rank: i32,
  pivot: i32,
  g: usize,
  stride: i32,
  residual: usize,
  scratch: usize,
): void {
  const row = at<f64>(g, rank * stride);
  const root = sqrt(get(residual, pivot));
  for (let k = 0; k < rank; k++) set(scratch, k, get(g, k * stride + pivot));
  set(residual, pivot, 0);
  for (let start = 0; start < n; start += CHUNK) {
    const count = min(CHUNK, n - start);
    if (rank > 0)
      product<f64>(0, 1, count, rank, -1, scratch, rank, at<f64>(g, start), stride, 1, at<f64>(row, start), stride);
    finishChunk(count, 1 / root, at<f64>(row, start), at<f64>(residual, start));
  }
  set(row, pivot, root);
}
