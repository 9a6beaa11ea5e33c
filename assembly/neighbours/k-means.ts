import { at, get, loadPair, storePair, zeros } from '../simd/lanes';

/** For each column of A (rows ≥ 1 × n), its least entry and the first row that holds it. `least` may be a row of A. */
export function columnMinima(rows: i32, n: i32, a: usize, stride: i32, least: usize, positions: usize): void {
  for (; n > 0; n -= 2, a += 16, least += 16, positions += 16) {
    let low = loadPair(a, n);
    let position = zeros();
    for (let i = 1; i < rows; i++) {
      const value = loadPair(at<f64>(a, i * stride), n);
      position = v128.bitselect(f64x2.splat(<f64>i), position, f64x2.lt(value, low));
      low = f64x2.pmin(low, value);
    }
    storePair(least, low, n);
    storePair(positions, position, n);
  }
}

/** The first of n ≥ 1 positions at which the running sum of x exceeds `share`, or the last. */
export function positionOfShare(n: i32, x: usize, share: f64): i32 {
  for (let i = 0; i < n - 1; i++) if ((share -= get(x, i)) < 0) return i;
  return n - 1;
}
