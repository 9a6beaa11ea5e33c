// The pre-images of a short sequence, whose frames are rows: k-means, and then a climb from each cluster's mean. A sound
// has thousands of sequences of some thirty frames, so each step is one call.

import { decayLanes } from '../simd/elementary';
import { addProduct, at, get, loadPair, set, storePair, sumLanes, zeros } from '../simd/lanes';
import { addScaled } from '../vector/arithmetic';

function squaredDistance(dimensions: i32, x: usize, y: usize): f64 {
  let squares = zeros();
  for (let left = dimensions; left > 0; left -= 2, x += 16, y += 16) {
    const gap = f64x2.sub(loadPair(x, left), loadPair(y, left));
    squares = addProduct<f64>(squares, gap, gap);
  }
  return sumLanes<f64>(squares);
}

/** Gives `label` to the frames that are nearer to `centre` than `distances` says, and returns the new sum of those. */
function claim(
  dimensions: i32,
  n: i32,
  frames: usize,
  stride: i32,
  centre: usize,
  label: i32,
  distances: usize,
  labels: usize,
): f64 {
  let total: f64 = 0;
  for (let t = 0; t < n; t++) {
    const distance = squaredDistance(dimensions, at<f64>(frames, t * stride), centre);
    if (distance < get(distances, t)) {
      set(distances, t, distance);
      set(labels, t, label);
    }
    total += get(distances, t);
  }
  return total;
}

/**
 * labels (n) = each frame's cluster after at most `passes` of Lloyd's, from a k-means++ start that is drawn by a number in
 * (0, 1) for each cluster. Some clusters may be empty. `scratch` holds n + clusters·(dimensions + 1) numbers.
 */
export function clusterRows(
  dimensions: i32,
  n: i32,
  frames: usize,
  stride: i32,
  clusters: i32,
  uniforms: usize,
  passes: i32,
  scratch: usize,
  labels: usize,
): void {
  const sizes = at<f64>(scratch, n);
  const sums = at<f64>(sizes, clusters);
  for (let t = 0; t < n; t++) set(scratch, t, Infinity);
  let total: f64 = 0;
  for (let k = 0; k < clusters; k++) {
    let pick = k == 0 ? <i32>(get(uniforms, 0) * n) : 0;
    for (let rest = get(uniforms, k) * total; k > 0 && pick < n - 1 && rest >= get(scratch, pick); pick++)
      rest -= get(scratch, pick);
    total = claim(dimensions, n, frames, stride, at<f64>(frames, pick * stride), k, scratch, labels);
  }
  for (let last = Infinity; passes > 0 && total < last; passes--) {
    last = total;
    memory.fill(sizes, 0, at<f64>(0, clusters * (dimensions + 1)));
    for (let t = 0; t < n; t++) set(sizes, <i32>get(labels, t), get(sizes, <i32>get(labels, t)) + 1);
    for (let t = 0; t < n; t++) {
      const k = <i32>get(labels, t);
      addScaled(dimensions, 1 / get(sizes, k), at<f64>(frames, t * stride), at<f64>(sums, k * dimensions));
      set(scratch, t, Infinity);
    }
    for (let k = 0; k < clusters; k++)
      if (get(sizes, k) > 0)
        total = claim(dimensions, n, frames, stride, at<f64>(sums, k * dimensions), k, scratch, labels);
  }
}

/** One step m ← Σ k(m, x)·x / Σ k(m, x). Returns the square of the move; 0 if every kernel underflows. */
function shiftToMean(
  dimensions: i32,
  n: i32,
  members: usize,
  frames: usize,
  stride: i32,
  factor: f64,
  m: usize,
  pull: usize,
): f64 {
  for (let j = 0; j < dimensions; j += 2) storePair(at<f64>(pull, j), zeros(), dimensions - j);
  let total: f64 = 0;
  for (let i = 0; i < n; i++) {
    const x = at<f64>(frames, <i32>get(members, i) * stride);
    const weight = f64x2.extract_lane(decayLanes<f64>(f64x2.splat(-factor * squaredDistance(dimensions, x, m))), 0);
    addScaled(dimensions, weight, x, pull);
    total += weight;
  }
  // Any less, and the products with the frames would have lost their digits.
  if (!(total > 1e-200)) return 0;
  let moved = zeros();
  for (let left = dimensions; left > 0; left -= 2, m += 16, pull += 16) {
    const next = f64x2.mul(loadPair(pull, left), f64x2.splat(1 / total));
    const move = f64x2.sub(next, loadPair(m, left));
    storePair(m, next, left);
    moved = addProduct<f64>(moved, move, move);
  }
  return sumLanes<f64>(moved);
}

/**
 * m = the mean of the n frames whose numbers are in `members`, moved uphill on Σ exp(−factor·‖m − x‖²) until a move is
 * within `tolerance` or `steps` are taken. `scratch` holds `dimensions` numbers.
 */
export function findPreImage(
  dimensions: i32,
  n: i32,
  members: usize,
  frames: usize,
  stride: i32,
  factor: f64,
  tolerance: f64,
  steps: i32,
  m: usize,
  scratch: usize,
): void {
  for (let j = 0; j < dimensions; j += 2) storePair(at<f64>(m, j), zeros(), dimensions - j);
  for (let i = 0; i < n; i++) addScaled(dimensions, 1 / <f64>n, at<f64>(frames, <i32>get(members, i) * stride), m);
  for (; n > 1 && steps > 0; steps--)
    if (shiftToMean(dimensions, n, members, frames, stride, factor, m, scratch) <= tolerance * tolerance) return;
}
