// Householder reflections H = I − τ·v·vᵀ. Vectors lie along rows, so every inner loop is contiguous.
// Callers scale their matrix to entries of about 1 first, so that sums of squares neither overflow nor underflow.

import { addProduct, at, get, set, subtractProduct, sumLanes, zeros } from '../simd/lanes';
import { addScaled, scale } from '../vector/arithmetic';
import { dot } from '../vector/reductions';

/** Rows that meet every reflection while they are in cache. */
const BAND = 16;
/** A smaller sum of squares has lost digits to underflow, and is nothing beside entries of about 1. */
const NEGLIGIBLE_SQUARE = 1e-290;

/**
 * Finds the H that sends x (n ≥ 1 elements) to a multiple of the first axis, and returns that multiple.
 * x is replaced by v, with v[0] = 1, and τ is stored at `tau`.
 */
export function makeReflector(n: i32, x: usize, tau: usize): f64 {
  const head = get(x, 0);
  const tailSquare = dot(n - 1, x + 8, x + 8);
  set(x, 0, 1);
  if (tailSquare < NEGLIGIBLE_SQUARE) {
    set(tau, 0, 0);
    return head;
  }
  const image = -copysign(sqrt(head * head + tailSquare), head);
  scale(n - 1, x + 8, 1 / (head - image));
  set(tau, 0, (image - head) / image);
  return image;
}

function reflectFourRows(n: i32, v: usize, tau: f64, r0: usize, stride: i32): void {
  const r1 = at<f64>(r0, stride);
  const r2 = at<f64>(r1, stride);
  const r3 = at<f64>(r2, stride);
  const length = at<f64>(0, n & ~1);
  let s0 = zeros(),
    s1 = s0,
    s2 = s0,
    s3 = s0;
  for (let offset: usize = 0; offset != length; offset += 16) {
    const x = v128.load(v + offset);
    s0 = addProduct<f64>(s0, x, v128.load(r0 + offset));
    s1 = addProduct<f64>(s1, x, v128.load(r1 + offset));
    s2 = addProduct<f64>(s2, x, v128.load(r2 + offset));
    s3 = addProduct<f64>(s3, x, v128.load(r3 + offset));
  }
  const last = n & 1 ? get(v, n - 1) : 0;
  const f0 = tau * (sumLanes<f64>(s0) + last * get(r0, n - 1));
  const f1 = tau * (sumLanes<f64>(s1) + last * get(r1, n - 1));
  const f2 = tau * (sumLanes<f64>(s2) + last * get(r2, n - 1));
  const f3 = tau * (sumLanes<f64>(s3) + last * get(r3, n - 1));
  if (n & 1) {
    set(r0, n - 1, get(r0, n - 1) - f0 * last);
    set(r1, n - 1, get(r1, n - 1) - f1 * last);
    set(r2, n - 1, get(r2, n - 1) - f2 * last);
    set(r3, n - 1, get(r3, n - 1) - f3 * last);
  }
  s0 = f64x2.splat(f0);
  s1 = f64x2.splat(f1);
  s2 = f64x2.splat(f2);
  s3 = f64x2.splat(f3);
  for (let offset: usize = 0; offset != length; offset += 16) {
    const x = v128.load(v + offset);
    v128.store(r0 + offset, subtractProduct<f64>(v128.load(r0 + offset), s0, x));
    v128.store(r1 + offset, subtractProduct<f64>(v128.load(r1 + offset), s1, x));
    v128.store(r2 + offset, subtractProduct<f64>(v128.load(r2 + offset), s2, x));
    v128.store(r3 + offset, subtractProduct<f64>(v128.load(r3 + offset), s3, x));
  }
}

/** A (rows × n) = A·H. */
export function reflectRows(rows: i32, n: i32, v: usize, tau: f64, a: usize, stride: i32): void {
  if (tau == 0) return;
  for (; rows >= 4; rows -= 4, a = at<f64>(a, 4 * stride)) reflectFourRows(n, v, tau, a, stride);
  for (; rows > 0; rows--, a = at<f64>(a, stride)) addScaled(n, -tau * dot(n, v, a), v, a);
}

/**
 * Q (rows × n) = the first rows of H[count − 1]·…·H[0]. Reflection j acts on the columns from j + shift on, and
 * its vector starts in row j of V at that column.
 */
export function expandReflectors(
  rows: i32,
  n: i32,
  count: i32,
  shift: i32,
  v: usize,
  vStride: i32,
  tau: usize,
  q: usize,
  qStride: i32,
): void {
  for (let first = 0; first < rows; first += BAND) {
    const end = min(first + BAND, rows);
    for (let i = first; i < end; i++) {
      memory.fill(at<f64>(q, i * qStride), 0, at<f64>(0, n));
      set(q, i * qStride + i, 1);
    }
    // Row i starts as an axis, which the reflections beyond it leave alone.
    for (let j = min(count, end - shift) - 1; j >= 0; j--) {
      const column = j + shift;
      const row = max(first, column);
      reflectRows(
        end - row,
        n - column,
        at<f64>(v, j * vStride + column),
        get(tau, j),
        at<f64>(q, row * qStride + column),
        qStride,
      );
    }
  }
}

/**
 * A (rows × n) = L·Q with r = min(rows, n) orthonormal rows in Q: the QR factorisation of Aᵀ.
 * Writes the lower triangular L (rows × r), whose diagonal is not negative, and Q (r × n). A is spoilt.
 * `tau` is scratch for r numbers.
 */
export function factorLQ(
  rows: i32,
  n: i32,
  a: usize,
  aStride: i32,
  l: usize,
  lStride: i32,
  q: usize,
  qStride: i32,
  tau: usize,
): void {
  const rank = min(rows, n);
  for (let first = 0; first < rows; first += BAND) {
    const end = min(first + BAND, rows);
    for (let j = 0; j < min(end, rank); j++) {
      const v = at<f64>(a, j * aStride + j);
      if (j >= first) set(l, j * lStride + j, makeReflector(n - j, v, at<f64>(tau, j)));
      const row = max(first, j + 1);
      reflectRows(end - row, n - j, v, get(tau, j), at<f64>(a, row * aStride + j), aStride);
    }
  }
  expandReflectors(rank, n, rank, 0, a, aStride, tau, q, qStride);
  for (let j = 0; j < rank; j++) {
    const diagonal = get(l, j * lStride + j);
    const sign = diagonal < 0 ? -1.0 : 1.0;
    if (diagonal < 0) scale(n, at<f64>(q, j * qStride), -1);
    for (let i = 0; i < rows; i++) set(l, i * lStride + j, i > j ? sign * get(a, i * aStride + j) : 0);
    set(l, j * lStride + j, abs(diagonal));
  }
}
