// The loops over samples of models with Student-t sources.

import { addProduct, at, get, loadPair, set, storePair, subtractProduct, sumLanes, zeros } from '../simd/lanes';
import { logF64 } from '../vector/maps';
import { sum } from '../vector/reductions';

/**
 * With r = 1/(1 + y²/ν), replaces n values y by y·r, and adds Σ −log r, Σ r, Σ r² and Σ y²·r to `sums`. `scratch`
 * holds n values.
 */
export function studentScores(n: i32, y: usize, degrees: f64, sums: usize, scratch: usize): void {
  const inverse = f64x2.splat(1 / degrees);
  const ones = f64x2.splat(1);
  let first = zeros(),
    second = first,
    weighted = first;
  for (let i = 0; i < n; i += 2) {
    const value = loadPair(at<f64>(y, i), n - i);
    const spread = addProduct<f64>(ones, f64x2.mul(value, inverse), value);
    const r = f64x2.div(ones, spread);
    const score = f64x2.mul(value, r);
    first = f64x2.add(first, r);
    second = addProduct<f64>(second, r, r);
    weighted = addProduct<f64>(weighted, score, value);
    storePair(at<f64>(y, i), score, n - i);
    storePair(at<f64>(scratch, i), spread, n - i);
  }
  logF64(n, scratch, scratch);
  // The empty lane of an odd n had r = 1.
  const padding = <f64>(n & 1);
  set(sums, 0, get(sums, 0) + sum(n, scratch));
  set(sums, 1, get(sums, 1) + sumLanes<f64>(first) - padding);
  set(sums, 2, get(sums, 2) + sumLanes<f64>(second) - padding);
  set(sums, 3, get(sums, 3) + sumLanes<f64>(weighted));
}

/** Entry (i, j) of a q × q matrix whose entries are vectors, with a sample in each lane. */
@inline
function cell(matrix: usize, q: i32, i: i32, j: i32): usize {
  return matrix + ((<usize>(i * q + j)) << 4);
}

/** One of the q sweeps that turn the upper triangle of a positive definite matrix into that of minus its inverse. Gives the pivot. */
function sweepPivot(q: i32, k: i32, matrix: usize, column: usize): v128 {
  const pivot = v128.load(cell(matrix, q, k, k));
  const inverse = f64x2.div(f64x2.splat(1), pivot);
  for (let i = 0; i < q; i++) v128.store(cell(column, 0, 0, i), v128.load(cell(matrix, q, min(i, k), max(i, k))));
  for (let i = 0; i < q; i++) {
    const factor = f64x2.mul(v128.load(cell(column, 0, 0, i)), inverse);
    for (let j = i; j < q; j++) {
      const target = cell(matrix, q, i, j);
      v128.store(target, subtractProduct<f64>(v128.load(target), factor, v128.load(cell(column, 0, 0, j))));
    }
  }
  for (let i = 0; i < q; i++) {
    v128.store(cell(matrix, q, min(i, k), max(i, k)), f64x2.mul(v128.load(cell(column, 0, 0, i)), inverse));
  }
  v128.store(cell(matrix, q, k, k), f64x2.neg(inverse));
  return pivot;
}

/**
 * For each of n samples, with Σ = (G + diag τ)⁻¹ and m = Σ·p, writes m to `means`, m² + diag Σ to `squares`, and q
 * numbers whose product is 1/det Σ to `pivots`. Those three, τ and p are q × n with one stride. Adds the upper
 * triangle of the sum of the Σ to `total`, which has the stride of G. `scratch` holds 2·q·(q + 1) values.
 */
export function gaussianPosteriors(
  q: i32,
  n: i32,
  g: usize,
  total: usize,
  gStride: i32,
  tau: usize,
  p: usize,
  means: usize,
  squares: usize,
  pivots: usize,
  stride: i32,
  scratch: usize,
): void {
  const column = cell(scratch, q, q, 0);
  for (let t = 0; t < n; t += 2) {
    const left = n - t;
    for (let i = 0; i < q; i++) {
      for (let j = i; j < q; j++) v128.store(cell(scratch, q, i, j), v128.load64_splat(at<f64>(g, i * gStride + j)));
      const diagonal = cell(scratch, q, i, i);
      v128.store(diagonal, f64x2.add(v128.load(diagonal), loadPair(at<f64>(tau, i * stride + t), left)));
    }
    for (let k = 0; k < q; k++) storePair(at<f64>(pivots, k * stride + t), sweepPivot(q, k, scratch, column), left);
    for (let i = 0; i < q; i++) {
      let mean = zeros();
      for (let j = 0; j < q; j++) {
        const entry = v128.load(cell(scratch, q, min(i, j), max(i, j)));
        mean = subtractProduct<f64>(mean, entry, loadPair(at<f64>(p, j * stride + t), left));
        if (j < i) continue;
        const both = left > 1 ? sumLanes<f64>(entry) : f64x2.extract_lane(entry, 0);
        set(total, i * gStride + j, get(total, i * gStride + j) - both);
      }
      const square = f64x2.sub(f64x2.mul(mean, mean), v128.load(cell(scratch, q, i, i)));
      storePair(at<f64>(means, i * stride + t), mean, left);
      storePair(at<f64>(squares, i * stride + t), square, left);
    }
  }
}
