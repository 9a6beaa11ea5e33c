import { addProduct, at, get, set, zeros } from '../simd/lanes';

/** A whole number held as f64. Adding 2⁵² leaves it in the low bits, without the range checks of a conversion. */
@inline
function wholeAt(base: usize, index: i32): i32 {
  return <i32>reinterpret<i64>(get(base, index) + 4503599627370496.0);
}


@inline
function blend(out: usize, total: v128, alpha: f64, beta: f64): void {
  const scaled = f64x2.mul(total, f64x2.splat(alpha));
  v128.store(out, beta == 0 ? scaled : addProduct<f64>(scaled, v128.load(out), f64x2.splat(beta)));
}

/** One row of `sparseUpdate`, with its sums in registers: four columns at a time, then one. */
function updateRow(
  n: i32,
  entries: i32,
  columns: usize,
  values: usize,
  alpha: f64,
  b: usize,
  bStride: i32,
  beta: f64,
  out: usize,
): void {
  let j = 0;
  for (; j + 4 <= n; j += 4) {
    let low = zeros();
    let high = low;
    for (let k = 0; k < entries; k++) {
      const value = v128.load64_splat(at<f64>(values, k));
      const source = at<f64>(b, wholeAt(columns, k) * bStride + j);
      low = addProduct<f64>(low, value, v128.load(source));
      high = addProduct<f64>(high, value, v128.load(source, 16));
    }
    blend(at<f64>(out, j), low, alpha, beta);
    blend(at<f64>(out, j + 2), high, alpha, beta);
  }
  for (; j < n; j++) {
    let total = 0.0;
    for (let k = 0; k < entries; k++) total += get(values, k) * get(b, wholeAt(columns, k) * bStride + j);
    set(out, j, alpha * total + (beta == 0 ? 0 : beta * get(out, j)));
  }
}

/**
 * out (rows × n) = alpha·A·B + beta·out, for A as in `sparseProduct` and a narrow B. out may not overlap B, and is not
 * read when beta is 0.
 */
export function sparseUpdate(
  rows: i32,
  n: i32,
  starts: usize,
  columns: usize,
  values: usize,
  alpha: f64,
  b: usize,
  bStride: i32,
  beta: f64,
  out: usize,
  outStride: i32,
): void {
  for (let i = 0; i < rows; i++, out = at<f64>(out, outStride)) {
    const first = wholeAt(starts, i);
    const entries = wholeAt(starts, i + 1) - first;
    updateRow(n, entries, at<f64>(columns, first), at<f64>(values, first), alpha, b, bStride, beta, out);
  }
}
