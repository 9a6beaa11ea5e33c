// Loops over n contiguous values that treat the two sides of a threshold differently.

import { addProduct, at, get, loadPair, set, storePair, sumLanes, zeros } from '../simd/lanes';

/** Adds `offset` to y, writes min(y, 0) to `out`, and adds Σ min(y, 0)², Σ max(y, 0)² and Σ min(y, 0) to `sums`. */
export function negativePart(n: i32, y: usize, offset: f64, out: usize, sums: usize): void {
  const offsets = f64x2.splat(offset);
  const zero = zeros();
  let below = zero,
    above = zero,
    total = zero;
  for (let i = 0; i < n; i += 2) {
    let value = f64x2.add(loadPair(at<f64>(y, i), n - i), offsets);
    if (n - i == 1) value = f64x2.replace_lane(value, 1, 0);
    const negative = f64x2.pmin(value, zero);
    const positive = f64x2.sub(value, negative);
    below = addProduct<f64>(below, negative, negative);
    above = addProduct<f64>(above, positive, positive);
    total = f64x2.add(total, negative);
    storePair(at<f64>(y, i), value, n - i);
    storePair(at<f64>(out, i), negative, n - i);
  }
  set(sums, 0, get(sums, 0) + sumLanes<f64>(below));
  set(sums, 1, get(sums, 1) + sumLanes<f64>(above));
  set(sums, 2, get(sums, 2) + sumLanes<f64>(total));
}

/** out = 1 where low ≤ x ≤ high, and 0 elsewhere. */
export function indicateRange(n: i32, x: usize, low: f64, high: f64, out: usize): void {
  const lows = f64x2.splat(low);
  const highs = f64x2.splat(high);
  const ones = f64x2.splat(1);
  for (let i = 0; i < n; i += 2) {
    const value = loadPair(at<f64>(x, i), n - i);
    storePair(at<f64>(out, i), v128.and(ones, v128.and(f64x2.ge(value, lows), f64x2.le(value, highs))), n - i);
  }
}

/** The least x/y among the places where `mask` is positive; +∞ if there are none. */
export function leastRatio(n: i32, x: usize, y: usize, mask: usize): f64 {
  let least = f64x2.splat(Infinity);
  for (let i = 0; i < n; i += 2) {
    const ratio = f64x2.div(loadPair(at<f64>(x, i), n - i), loadPair(at<f64>(y, i), n - i));
    least = v128.bitselect(f64x2.pmin(least, ratio), least, f64x2.gt(loadPair(at<f64>(mask, i), n - i), zeros()));
  }
  return min(f64x2.extract_lane(least, 0), f64x2.extract_lane(least, 1));
}
