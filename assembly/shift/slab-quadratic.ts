// Accelerated projected gradient, with the restart of O'Donoghue and Candès, on a box cut by bounds on the sum.

import { addProduct, at, get, loadPair, set, storePair, sumLanes, zeros } from '../simd/lanes';
import { addScaled, shiftScale } from '../vector/arithmetic';
import { dot, extremes, sum } from '../vector/reductions';

/** out += A·x, reading each entry below the diagonal once for both of its places, two rows at a time. */
function addSymmetricProduct(n: i32, a: usize, stride: i32, x: usize, out: usize): void {
  let i = 0;
  for (; i + 1 < n; i += 2) {
    const upper = at<f64>(a, i * stride);
    const lower = at<f64>(upper, stride);
    const first = v128.load64_splat(at<f64>(x, i));
    const second = v128.load64_splat(at<f64>(x, i + 1));
    const end = at<f64>(0, i);
    let upperSum = zeros();
    let lowerSum = zeros();
    for (let p: usize = 0; p != end; p += 16) {
      const u = v128.load(upper + p);
      const l = v128.load(lower + p);
      const pair = v128.load(x + p);
      upperSum = addProduct<f64>(upperSum, u, pair);
      lowerSum = addProduct<f64>(lowerSum, l, pair);
      v128.store(out + p, addProduct<f64>(addProduct<f64>(v128.load(out + p), u, first), l, second));
    }
    const own = v128.load(x + end);
    set(out, i, get(out, i) + sumLanes<f64>(addProduct<f64>(upperSum, v128.load(upper + end), own)));
    set(out, i + 1, get(out, i + 1) + sumLanes<f64>(addProduct<f64>(lowerSum, v128.load(lower + end), own)));
  }
  if (i == n) return;
  const last = at<f64>(a, i * stride);
  addScaled(i, get(x, i), last, out);
  set(out, i, get(out, i) + dot(n, last, x));
}

/** out = v − shift, clipped to [0, bound]. Returns its sum. */
function clip(n: i32, v: usize, shift: f64, bound: f64, out: usize): f64 {
  const shifts = f64x2.splat(shift);
  const bounds = f64x2.splat(bound);
  for (let i = 0; i < n; i += 2) {
    const moved = f64x2.sub(loadPair(at<f64>(v, i), n - i), shifts);
    storePair(at<f64>(out, i), f64x2.pmin(bounds, f64x2.pmax(zeros(), moved)), n - i);
  }
  return sum(n, out);
}

/** out = the nearest point to v in [0, bound]ⁿ whose sum is from `least` to `most`. `pair` is scratch. */
function project(n: i32, v: usize, bound: f64, least: f64, most: f64, out: usize, pair: usize): void {
  const free = clip(n, v, 0, bound, out);
  const wanted = min(most, max(least, free));
  if (wanted == free) return;
  extremes(n, v, pair);
  let low = get(pair, 0) - min(bound, wanted);
  let high = get(pair, 1);
  for (let halvings = 0; halvings < 60; halvings++) {
    const shift = (low + high) / 2;
    if (clip(n, v, shift, bound, out) > wanted) low = shift;
    else high = shift;
  }
}

/**
 * Minimises ½xᵀAx − bᵀx over 0 ≤ x ≤ bound and least ≤ Σx ≤ most, from x = 1. A (n × n, n ≥ 1) is positive
 * semidefinite with no negative entry and a positive diagonal, and the set is not empty. `scratch` holds 3n + 2.
 * Returns the steps taken until none moved an entry by `tolerance`, or 0 if `maxSteps` did not suffice.
 */
export function minimizeInSlab(
  n: i32,
  a: usize,
  stride: i32,
  b: usize,
  bound: f64,
  least: f64,
  most: f64,
  tolerance: f64,
  maxSteps: i32,
  x: usize,
  scratch: usize,
): i32 {
  const ahead = scratch;
  const work = at<f64>(ahead, n);
  const next = at<f64>(work, n);
  const pair = at<f64>(next, n);
  let steepest = 0.0;
  for (let i = 0; i < n; i++) {
    steepest = max(steepest, sum(n, at<f64>(a, i * stride)));
    set(x, i, 1);
    set(ahead, i, 1);
  }
  let momentum = 1.0;
  for (let step = 1; step <= maxSteps; step++) {
    shiftScale(n, b, 0, -1, work);
    addSymmetricProduct(n, a, stride, ahead, work);
    shiftScale(n, work, 0, -1 / steepest, work);
    addScaled(n, 1, ahead, work);
    project(n, work, bound, least, most, next, pair);
    // Now `ahead` becomes the gradient step reversed, and `x` the whole move reversed.
    addScaled(n, -1, next, ahead);
    addScaled(n, -1, next, x);
    extremes(n, ahead, pair);
    if (dot(n, ahead, x) < 0) momentum = 1;
    const grown = (1 + sqrt(1 + 4 * momentum * momentum)) / 2;
    shiftScale(n, x, 0, (1 - momentum) / grown, ahead);
    addScaled(n, 1, next, ahead);
    shiftScale(n, next, 0, 1, x);
    momentum = grown;
    if (max(-get(pair, 0), get(pair, 1)) < tolerance) return step;
  }
  return 0;
}
