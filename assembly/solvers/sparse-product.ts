import { at, get, set } from '../simd/lanes';
import { addScaled } from '../vector/arithmetic';

/**
 * out (rows × n) = A·B for a sparse A in compressed rows: row i has the entries from starts[i] up to starts[i + 1] of
 * `columns` and `values`. All three are f64.
 */
export function sparseProduct(
  rows: i32,
  n: i32,
  starts: usize,
  columns: usize,
  values: usize,
  b: usize,
  bStride: i32,
  out: usize,
  outStride: i32,
): void {
  for (let i = 0; i < rows; i++, out = at<f64>(out, outStride)) {
    const end = <i32>get(starts, i + 1);
    if (n == 1) {
      let total = 0.0;
      for (let k = <i32>get(starts, i); k < end; k++) total += get(values, k) * get(b, <i32>get(columns, k) * bStride);
      set(out, 0, total);
      continue;
    }
    memory.fill(out, 0, at<f64>(0, n));
    for (let k = <i32>get(starts, i); k < end; k++)
      addScaled(n, get(values, k), at<f64>(b, <i32>get(columns, k) * bStride), out);
  }
}
