// The entropy of a projection of two signals, from a smoothed histogram. Smoothing is the same as adding a little
// Gaussian noise to both signals, so the estimate stays finite for tied and discrete values.

import { normalLogLanes } from '../simd/elementary';
import { addProduct, at, sumLanes, zeros } from '../simd/lanes';

const BINS = 256;
/** Passes of the filter (1, 2, 1)/4. Together they have a standard deviation of two bins. */
const SMOOTHINGS = 8;
/** Empty bins on both sides, for the smoothing to spread into. */
const MARGIN = 2 * SMOOTHINGS;
const LENGTH = BINS + 2 * MARGIN;
const COUNTS = memory.data((LENGTH + 4) * 4, 16);

function countProjection(n: i32, x: usize, y: usize, a: f32, b: f32): void {
  const first = f32x4.splat(a);
  const second = f32x4.splat(b);
  // Adding 1.5·2^23 leaves the nearest whole number in the low bits.
  const shift = f32x4.splat(12582912);
  const least = f32x4.splat(<f32>(-BINS / 2));
  const greatest = f32x4.splat(<f32>(BINS / 2 - 1));
  const middle = at<i32>(COUNTS, MARGIN + BINS / 2);
  for (; n > 0; n -= 4, x += 16, y += 16) {
    const value = addProduct<f32>(f32x4.mul(first, v128.load(x)), second, v128.load(y));
    const offsets = i32x4.shl(f32x4.add(f32x4.pmin(f32x4.pmax(value, least), greatest), shift), 16);
    const bytes = i32x4.shr_s(offsets, 14);
    increment(middle + <usize>i32x4.extract_lane(bytes, 0));
    increment(middle + <usize>i32x4.extract_lane(bytes, 1));
    increment(middle + <usize>i32x4.extract_lane(bytes, 2));
    increment(middle + <usize>i32x4.extract_lane(bytes, 3));
  }
}


@inline
function increment(address: usize): void {
  store<i32>(address, load<i32>(address) + 1);
}

/** Σ c·log c over the smoothed counts. */
function smoothedInformation(): f64 {
  const end = at<f32>(COUNTS, LENGTH);
  for (let p = COUNTS; p < end; p += 16) v128.store(p, f32x4.convert_i32x4_s(v128.load(p)));
  // Each pass works in place and so moves the counts one bin down, which the entropy does not notice.
  for (let pass = 0; pass < SMOOTHINGS; pass++) {
    for (let p = COUNTS; p < end; p += 16) {
      const centre = v128.load(p, 4);
      const sides = f32x4.add(v128.load(p), v128.load(p, 8));
      v128.store(p, f32x4.mul(f32x4.add(sides, f32x4.add(centre, centre)), f32x4.splat(0.25)));
    }
  }
  let total = 0.0;
  for (let p = COUNTS; p < end; p += 16) {
    const counts = v128.load(p);
    if (v128.any_true(counts))
      total += sumLanes<f32>(f32x4.mul(counts, normalLogLanes<f32>(f32x4.add(counts, f32x4.splat(1e-20)), zeros())));
  }
  return total;
}

/**
 * The entropy of a·x + b·y with Gaussian noise of deviation 2 added, less log n. x and y hold n f32 numbers, where n
 * is a positive multiple of 4. Projections beyond ±128 count as lying there.
 */
export function projectionEntropy(n: i32, x: usize, y: usize, a: f64, b: f64): f64 {
  memory.fill(COUNTS, 0, (LENGTH + 4) * 4);
  countProjection(n, x, y, <f32>a, <f32>b);
  return -smoothedInformation() / <f64>n;
}
