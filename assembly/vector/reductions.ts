// Reductions of n contiguous f64 elements. Several accumulators hide the latency of an addition.

import { addProduct, at, get, set, sumLanes, zeros } from '../simd/lanes';

/** Σx; 0 for n = 0. */
export function sum(n: i32, x: usize): f64 {
  let s0 = zeros();
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  let i = 0;
  for (; i + 8 <= n; i += 8) {
    const p = at<f64>(x, i);
    s0 = f64x2.add(s0, v128.load(p));
    s1 = f64x2.add(s1, v128.load(p, 16));
    s2 = f64x2.add(s2, v128.load(p, 32));
    s3 = f64x2.add(s3, v128.load(p, 48));
  }
  let total = sumLanes<f64>(f64x2.add(f64x2.add(s0, s1), f64x2.add(s2, s3)));
  for (; i < n; i++) total += get(x, i);
  return total;
}

/** Σx∘y; 0 for n = 0. */
export function dot(n: i32, x: usize, y: usize): f64 {
  let s0 = zeros();
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  let i = 0;
  for (; i + 8 <= n; i += 8) {
    const p = at<f64>(x, i);
    const q = at<f64>(y, i);
    s0 = addProduct<f64>(s0, v128.load(p), v128.load(q));
    s1 = addProduct<f64>(s1, v128.load(p, 16), v128.load(q, 16));
    s2 = addProduct<f64>(s2, v128.load(p, 32), v128.load(q, 32));
    s3 = addProduct<f64>(s3, v128.load(p, 48), v128.load(q, 48));
  }
  let total = sumLanes<f64>(f64x2.add(f64x2.add(s0, s1), f64x2.add(s2, s3)));
  for (; i < n; i++) total += get(x, i) * get(y, i);
  return total;
}

/** Writes the least and the greatest of n ≥ 1 elements, none of them NaN, to out[0] and out[1]. */
export function extremes(n: i32, x: usize, out: usize): void {
  let low0 = v128.load64_splat(x);
  let low1 = low0;
  let high0 = low0;
  let high1 = low0;
  let i = 0;
  for (; i + 4 <= n; i += 4) {
    const first = v128.load(at<f64>(x, i));
    const second = v128.load(at<f64>(x, i), 16);
    low0 = f64x2.pmin(low0, first);
    low1 = f64x2.pmin(low1, second);
    high0 = f64x2.pmax(high0, first);
    high1 = f64x2.pmax(high1, second);
  }
  low0 = f64x2.pmin(low0, low1);
  high0 = f64x2.pmax(high0, high1);
  let low = min(f64x2.extract_lane(low0, 0), f64x2.extract_lane(low0, 1));
  let high = max(f64x2.extract_lane(high0, 0), f64x2.extract_lane(high0, 1));
  for (; i < n; i++) {
    low = min(low, get(x, i));
    high = max(high, get(x, i));
  }
  set(out, 0, low);
  set(out, 1, high);
}

/** How many of the elements are at least `threshold`. */
export function countAtLeast(n: i32, x: usize, threshold: f64): i32 {
  const thresholds = f64x2.splat(threshold);
  let counts = zeros();
  let i = 0;
  // A true comparison is −1.
  for (; i + 2 <= n; i += 2) counts = i64x2.sub(counts, f64x2.ge(v128.load(at<f64>(x, i)), thresholds));
  return <i32>(i64x2.extract_lane(counts, 0) + i64x2.extract_lane(counts, 1)) + <i32>(i < n && get(x, i) >= threshold);
}
