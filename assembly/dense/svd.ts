// The singular value decomposition of a square matrix: Householder reduction to a bidiagonal matrix, then implicit
// QR (Golub and Van Loan, "Matrix Computations", section 8.6).

import { at, get, set } from '../simd/lanes';
import { addScaled, scale } from '../vector/arithmetic';
import { expandReflectors, makeReflector, reflectRows } from './householder';
import { product } from './product';
import {
  applyRotations,
  blockStart,
  logRotation,
  logSize,
  logSweep,
  panelSize,
  sortWithRows,
  wilkinsonShift,
} from './rotations';

const SWEEPS_PER_VALUE = 100;

/**
 * Leaves right reflection k in row k of A, from column k + 1 on, and left reflection k in row k of `left`, from
 * column k on. `scratch` holds n numbers.
 */
function bidiagonalize(
  n: i32,
  a: usize,
  left: usize,
  stride: i32,
  diagonal: usize,
  offDiagonal: usize,
  leftTau: usize,
  rightTau: usize,
  scratch: usize,
): void {
  for (let k = 0; k < n; k++) {
    const u = at<f64>(left, k * stride + k);
    for (let i = k; i < n; i++) set(u, i - k, get(a, i * stride + k));
    set(diagonal, k, makeReflector(n - k, u, at<f64>(leftTau, k)));
    const width = n - k - 1;
    if (width == 0) return;
    const v = at<f64>(a, k * stride + k + 1);
    product<f64>(0, 1, width, n - k, -get(leftTau, k), u, n, v, stride, 0, scratch, n);
    addScaled(width, 1, scratch, v);
    set(offDiagonal, k, makeReflector(width, v, at<f64>(rightTau, k)));
    // Four rows at a time take both reflections while they are in cache.
    for (let i = 1; i <= width; i += 4) {
      const rows = min(4, width + 1 - i);
      for (let j = i; j < i + rows; j++) addScaled(width, get(u, j), scratch, at<f64>(v, j * stride));
      reflectRows(rows, width, v, get(rightTau, k), at<f64>(v, i * stride), stride);
    }
  }
}

function shiftedSweep(first: i32, last: i32, d: usize, e: usize, left: usize, right: usize): void {
  // The shift comes from the corner of BᵀB. One from the corner of B itself can cycle.
  const above = last - 1 > first ? get(e, last - 2) : 0;
  const corner = get(d, last - 1);
  const beside = get(e, last - 1);
  const shift = wilkinsonShift(
    corner * corner + above * above,
    corner * beside,
    get(d, last) * get(d, last) + beside * beside,
  );
  let f = get(d, first) * get(d, first) - shift;
  let g = get(d, first) * get(e, first);
  for (let i = first; i < last; i++, left += 16, right += 16) {
    const r = logRotation(right, f, g);
    if (i > first) set(e, i - 1, r);
    const upper = get(right, 0) * get(d, i) + get(right, 1) * get(e, i);
    const between = get(right, 0) * get(e, i) - get(right, 1) * get(d, i);
    const lower = get(right, 0) * get(d, i + 1);
    set(d, i, logRotation(left, upper, get(right, 1) * get(d, i + 1)));
    f = get(left, 0) * between + get(left, 1) * lower;
    set(d, i + 1, get(left, 0) * lower - get(left, 1) * between);
    if (i + 1 < last) {
      g = get(left, 1) * get(e, i + 1);
      set(e, i + 1, get(left, 0) * get(e, i + 1));
    }
  }
  set(e, last - 1, f);
}

/**
 * The step with no shift, in the form without subtractions of Demmel and Kahan, "Accurate Singular Values of
 * Bidiagonal Matrices". It keeps tiny singular values accurate, and moves a zero on the diagonal to the end.
 */
function unshiftedSweep(first: i32, last: i32, d: usize, e: usize, left: usize, right: usize): void {
  let rightCosine = 1.0;
  let leftCosine = 1.0;
  let leftSine = 0.0;
  for (let i = first; i < last; i++, left += 16, right += 16) {
    const r = logRotation(right, get(d, i) * rightCosine, get(e, i));
    rightCosine = get(right, 0);
    if (i > first) set(e, i - 1, leftSine * r);
    set(d, i, logRotation(left, leftCosine * r, get(d, i + 1) * get(right, 1)));
    leftCosine = get(left, 0);
    leftSine = get(left, 1);
  }
  const tail = get(d, last) * rightCosine;
  set(d, last, tail * leftCosine);
  set(e, last - 1, tail * leftSine);
}

function sweep(first: i32, last: i32, d: usize, e: usize, left: usize, right: usize): void {
  let least = Infinity;
  let greatest = 0.0;
  for (let i = first; i <= last; i++) {
    least = min(least, abs(get(d, i)));
    greatest = max(greatest, max(abs(get(d, i)), i < last ? abs(get(e, i)) : 0));
  }
  left = logSweep(left, first, last);
  right = logSweep(right, first, last);
  if (least <= f64.EPSILON * greatest) {
    unshiftedSweep(first, last, d, e, left, right);
  } else {
    shiftedSweep(first, last, d, e, left, right);
  }
}

/** f64 elements of scratch that `squareSvd` needs. */
export function svdScratchSize(n: i32): i32 {
  return 4 * n + panelSize(n) + 2 * logSize(n);
}

/**
 * A = Uᵀ·diag(values)·V for A of n × n (n ≥ 1) whose largest entry is about 1. The values descend, and the singular
 * vectors are the **rows** of U and V. All three matrices have one stride, and A is spoilt. Returns false if the
 * iteration hit its cap.
 */
export function squareSvd(n: i32, a: usize, u: usize, v: usize, stride: i32, values: usize, scratch: usize): bool {
  const offDiagonal = scratch;
  const leftTau = at<f64>(scratch, n);
  const rightTau = at<f64>(scratch, 2 * n);
  const panel = at<f64>(scratch, 4 * n);
  const leftLog = at<f64>(panel, panelSize(n));
  const rightLog = at<f64>(leftLog, logSize(n));
  // V holds the left reflections until U is formed from them.
  bidiagonalize(n, a, v, stride, values, offDiagonal, leftTau, rightTau, at<f64>(scratch, 3 * n));
  expandReflectors(n, n, n, 0, v, stride, leftTau, u, stride);
  expandReflectors(n, n, n - 1, 1, a, stride, rightTau, v, stride);

  for (let last = n - 1, stalled = 0; last > 0;) {
    let logged = 0;
    while (last > 0 && logged + 2 * n <= logSize(n)) {
      const first = blockStart(last, values, offDiagonal);
      if (first == last) {
        last--;
        stalled = 0;
        continue;
      }
      if (++stalled > SWEEPS_PER_VALUE + n) return false;
      sweep(first, last, values, offDiagonal, at<f64>(leftLog, logged), at<f64>(rightLog, logged));
      logged += 2 * (last - first + 1);
    }
    applyRotations(leftLog, at<f64>(0, logged), n, u, stride, panel);
    applyRotations(rightLog, at<f64>(0, logged), n, v, stride, panel);
  }
  for (let i = 0; i < n; i++) {
    if (get(values, i) < 0) scale(n, at<f64>(u, i * stride), -1);
    set(values, i, abs(get(values, i)));
  }
  sortWithRows(n, -1, values, u, stride, v, stride);
  return true;
}
