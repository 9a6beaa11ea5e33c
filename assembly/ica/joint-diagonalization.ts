// Joint diagonalisation of symmetric matrices by Jacobi rotations (Cardoso and Souloumiac, "Jacobi Angles for
// Simultaneous Diagonalization").
//
// The matrices are stored across each other: row j(j + 1)/2 + i, for i ≤ j, holds entry (i, j) of all of them. So
// every step is a rotation of long contiguous rows.

import { addProduct, at, get, set, subtractProduct } from '../simd/lanes';
import { addScaled, scale } from '../vector/arithmetic';
import { dot } from '../vector/reductions';

/** (x, y) = (c·x + s·y, c·y − s·x) for n entries. */
export function rotatePair(n: i32, x: usize, y: usize, cosine: f64, sine: f64): void {
  const c = f64x2.splat(cosine);
  const s = f64x2.splat(sine);
  for (; n >= 2; n -= 2, x += 16, y += 16) {
    const first = v128.load(x);
    const second = v128.load(y);
    v128.store(x, addProduct<f64>(f64x2.mul(c, first), s, second));
    v128.store(y, subtractProduct<f64>(f64x2.mul(c, second), s, first));
  }
  if (n == 0) return;
  const last = get(x, 0);
  set(x, 0, cosine * last + sine * get(y, 0));
  set(y, 0, cosine * get(y, 0) - sine * last);
}


@inline
function entry(matrices: usize, stride: i32, i: i32, j: i32): usize {
  return at<f64>(matrices, ((max(i, j) * (max(i, j) + 1)) / 2 + min(i, j)) * stride);
}

function rotatePlane(
  p: i32,
  q: i32,
  m: i32,
  count: i32,
  matrices: usize,
  stride: i32,
  w: usize,
  wStride: i32,
  threshold: f64,
): f64 {
  const first = entry(matrices, stride, p, p);
  const second = entry(matrices, stride, q, q);
  const between = entry(matrices, stride, p, q);
  // `first` holds half the gap for now, and `second` the mean. Only the gap and `between` turn, by twice the angle.
  addScaled(count, -1, second, first);
  scale(count, first, 0.5);
  addScaled(count, 1, first, second);
  const along = dot(count, first, first) - dot(count, between, between);
  const across = 2 * dot(count, first, between);
  const radius = sqrt(along * along + across * across);
  let sine = 0.0;
  if (radius > 1e-30) {
    // The leading eigenvector (cos 2θ, sin 2θ) of the 2 × 2 matrix, in whichever form does not cancel.
    const x = along >= 0 ? radius + along : abs(across);
    const y = along >= 0 ? across : copysign(radius - along, across);
    const length = sqrt(x * x + y * y);
    const cosine = sqrt(0.5 + (0.5 * x) / length);
    sine = (0.5 * y) / (length * cosine);
    if (abs(sine) > threshold) {
      rotatePair(count, first, between, x / length, y / length);
      rotatePair(m, at<f64>(w, p * wStride), at<f64>(w, q * wStride), cosine, sine);
      for (let r = 0; r < m; r++) {
        if (r != p && r != q)
          rotatePair(count, entry(matrices, stride, p, r), entry(matrices, stride, q, r), cosine, sine);
      }
    }
  }
  addScaled(count, -1, first, second);
  scale(count, first, 2);
  addScaled(count, 1, second, first);
  return abs(sine);
}

/**
 * One sweep over all planes of `count` matrices of order m, with entries of about 1. Each rotation whose sine is
 * above the threshold is applied to both sides of the matrices and to the rows of W. Returns the largest sine.
 */
export function jacobiSweep(
  m: i32,
  count: i32,
  matrices: usize,
  stride: i32,
  w: usize,
  wStride: i32,
  threshold: f64,
): f64 {
  let largest = 0.0;
  for (let p = 0; p < m; p++) {
    for (let q = p + 1; q < m; q++)
      largest = max(largest, rotatePlane(p, q, m, count, matrices, stride, w, wStride, threshold));
  }
  return largest;
}
