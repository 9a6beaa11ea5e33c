// More arithmetic on n ≥ 0 contiguous f64 elements. An output may be one of the inputs.

import { loadPair, storePair } from '../simd/lanes';

/** out = min(high, max(low, x)). */
export function clamp(n: i32, x: usize, low: f64, high: f64, out: usize): void {
  const lows = f64x2.splat(low);
  const highs = f64x2.splat(high);
  for (; n > 0; n -= 2, x += 16, out += 16) storePair(out, f64x2.pmin(highs, f64x2.pmax(lows, loadPair(x, n))), n);
}

/** out = x/y. */
export function divideEntries(n: i32, x: usize, y: usize, out: usize): void {
  for (; n > 0; n -= 2, x += 16, y += 16, out += 16) storePair(out, f64x2.div(loadPair(x, n), loadPair(y, n)), n);
}

/** out = √x. */
export function squareRoots(n: i32, x: usize, out: usize): void {
  for (; n > 0; n -= 2, x += 16, out += 16) storePair(out, f64x2.sqrt(loadPair(x, n)), n);
}
