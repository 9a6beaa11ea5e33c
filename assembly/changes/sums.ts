// Passes along a series: ranks, running sums, and what is left in each segment.

import { addProduct, at, get, keepLanes, loadPair, set, storePair, sumLanes, zeros } from '../simd/lanes';

/** Replaces each x by the share of the ascending `knots` below it less the share above it. count ≥ 1. */
export function midRanks(n: i32, x: usize, count: i32, knots: usize): void {
  for (let i = 0; i < n; i++) {
    const value = get(x, i);
    let below = 0;
    let upTo = 0;
    for (let left = count; left > 1; left -= left >> 1) {
      const half = left >> 1;
      below += half & -(<i32>(get(knots, below + half - 1) < value));
      upTo += half & -(<i32>(get(knots, upTo + half - 1) <= value));
    }
    below += <i32>(get(knots, below) < value);
    upTo += <i32>(get(knots, upTo) <= value);
    set(x, i, <f64>(below + upTo - count) / <f64>count);
  }
}

/** Replaces each x by the sum up to and including it. */
export function runningSums(n: i32, x: usize): void {
  let total: f64 = 0;
  for (let i = 0; i < n; i++) {
    total += get(x, i);
    set(x, i, total);
  }
}

/**
 * From the running sums of a feature, which start at 0, writes the feature less its segment's mean to `out`, and each
 * segment's sum of squares of that to `squares`. `bounds` holds segments + 1 ascending rows.
 */
export function segmentResiduals(sums: usize, segments: i32, bounds: usize, out: usize, squares: usize): void {
  for (let k = 0; k < segments; k++) {
    const from = <i32>get(bounds, k);
    const to = <i32>get(bounds, k + 1);
    const mean = f64x2.splat((get(sums, to) - get(sums, from)) / <f64>(to - from));
    let total = zeros();
    for (let i = from; i < to; i += 2) {
      const left = to - i;
      let residual = f64x2.sub(f64x2.sub(loadPair(at<f64>(sums, i + 1), left), loadPair(at<f64>(sums, i), left)), mean);
      if (left == 1) residual = keepLanes<f64>(residual, 1);
      storePair(at<f64>(out, i), residual, left);
      total = addProduct<f64>(total, residual, residual);
    }
    set(squares, k, sumLanes<f64>(total));
  }
}
