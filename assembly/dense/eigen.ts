// Symmetric eigenproblems: Householder reduction to a tridiagonal matrix, then implicit QR with Wilkinson's shift
// (Golub and Van Loan, "Matrix Computations", section 8.3).

import { addProduct, at, get, set, subtractProduct, sumLanes, zeros } from '../simd/lanes';
import { addScaled, scale } from '../vector/arithmetic';
import { dot } from '../vector/reductions';
import { expandReflectors, makeReflector } from './householder';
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
import { transpose } from './transpose';
import { cholesky, solveTriangular, TRANSPOSED, UPPER } from './triangular';

const SWEEPS_PER_VALUE = 100;

/**
 * One row of the upper triangle, from its diagonal on (n elements): subtracts the last step's v·wᵀ + w·vᵀ and, in
 * the same pass, adds the row's share of A·u to p. All the vectors start at the row's diagonal too.
 */
function updateAndMultiplyRow(n: i32, row: usize, v: usize, w: usize, u: usize, p: usize): void {
  const vHead = v128.load64_splat(v);
  const wHead = v128.load64_splat(w);
  const uHead = v128.load64_splat(u);
  const diagonal = get(row, 0) - 2 * get(v, 0) * get(w, 0);
  set(row, 0, diagonal);
  let total = diagonal * get(u, 0);
  if (!(n & 1)) {
    n--;
    const entry = get(row, n) - get(v, 0) * get(w, n) - get(w, 0) * get(v, n);
    set(row, n, entry);
    set(p, n, get(p, n) + entry * get(u, 0));
    total += entry * get(u, n);
  }
  let sums = zeros();
  for (let offset: usize = 8, end = at<f64>(0, n); offset != end; offset += 16) {
    const partial = subtractProduct<f64>(v128.load(row + offset), vHead, v128.load(w + offset));
    const entries = subtractProduct<f64>(partial, wHead, v128.load(v + offset));
    v128.store(row + offset, entries);
    v128.store(p + offset, addProduct<f64>(v128.load(p + offset), entries, uHead));
    sums = addProduct<f64>(sums, entries, v128.load(u + offset));
  }
  set(p, 0, get(p, 0) + total + sumLanes<f64>(sums));
}

/** Leaves reflection k in row k of A, from column k + 1 on. `scratch` holds 2n numbers. */
function tridiagonalize(
  n: i32,
  a: usize,
  stride: i32,
  diagonal: usize,
  offDiagonal: usize,
  tau: usize,
  scratch: usize,
): void {
  let w = scratch;
  let p = at<f64>(scratch, n);
  memory.fill(w, 0, at<f64>(0, n));
  // Each step's rank-two update is put off until the next step's pass, so the triangle is crossed once a step.
  let v = w;
  for (let k = 0; k < n; k++) {
    const u = at<f64>(a, k * stride);
    addScaled(n - k, -get(v, k), at<f64>(w, k), at<f64>(u, k));
    addScaled(n - k, -get(w, k), at<f64>(v, k), at<f64>(u, k));
    set(diagonal, k, get(u, k));
    const next = k + 1;
    if (next == n) return;
    set(offDiagonal, k, makeReflector(n - next, at<f64>(u, next), at<f64>(tau, k)));
    memory.fill(p, 0, at<f64>(0, n));
    for (let i = next; i < n; i++) {
      updateAndMultiplyRow(
        n - i,
        at<f64>(a, i * stride + i),
        at<f64>(v, i),
        at<f64>(w, i),
        at<f64>(u, i),
        at<f64>(p, i),
      );
    }
    const uTail = at<f64>(u, next);
    const pTail = at<f64>(p, next);
    scale(n - next, pTail, get(tau, k));
    addScaled(n - next, -0.5 * get(tau, k) * dot(n - next, pTail, uTail), uTail, pTail);
    const spent = w;
    v = u;
    w = p;
    p = spent;
  }
}

/** One shifted QR step on the rows from `first` to `last`, logged at `entry`. */
function sweep(first: i32, last: i32, diagonal: usize, offDiagonal: usize, entry: usize): void {
  const shift = wilkinsonShift(get(diagonal, last - 1), get(offDiagonal, last - 1), get(diagonal, last));
  let upper = get(diagonal, first);
  let between = get(offDiagonal, first);
  let x = upper - shift;
  let bulge = between;
  entry = logSweep(entry, first, last);
  for (let i = first; i < last; i++, entry += 16) {
    const r = logRotation(entry, x, bulge);
    const cosine = get(entry, 0);
    const sine = get(entry, 1);
    if (i > first) set(offDiagonal, i - 1, r);
    const lower = get(diagonal, i + 1);
    const mixed = sine * (lower - upper) + 2 * cosine * between;
    set(diagonal, i, upper + sine * mixed);
    upper = lower - sine * mixed;
    x = cosine * mixed - between;
    const below = i + 1 < last ? get(offDiagonal, i + 1) : 0;
    bulge = sine * below;
    between = cosine * below;
  }
  set(diagonal, last, upper);
  set(offDiagonal, last - 1, x);
}

/** f64 elements of scratch that `symmetricEigen` and `generalizedEigen` need. */
export function eigenScratchSize(n: i32): i32 {
  return 4 * n + panelSize(n) + logSize(n);
}

/**
 * Eigenvalues (ascending) and orthonormal eigenvectors (in **rows**) of a symmetric A (n × n, n ≥ 1) whose largest
 * entry is about 1. The upper triangle of A is read, and A is spoilt. Returns false if the iteration hit its cap.
 */
export function symmetricEigen(
  n: i32,
  a: usize,
  aStride: i32,
  values: usize,
  vectors: usize,
  vectorsStride: i32,
  scratch: usize,
): bool {
  const offDiagonal = scratch;
  const tau = at<f64>(scratch, n);
  const panel = at<f64>(scratch, 4 * n);
  const log = at<f64>(panel, panelSize(n));
  tridiagonalize(n, a, aStride, values, offDiagonal, tau, at<f64>(scratch, 2 * n));
  expandReflectors(n, n, n - 1, 1, a, aStride, tau, vectors, vectorsStride);

  let logged = 0;
  for (let last = n - 1, stalled = 0; last > 0;) {
    const first = blockStart(last, values, offDiagonal);
    if (first == last) {
      last--;
      stalled = 0;
      continue;
    }
    if (++stalled > SWEEPS_PER_VALUE + n) return false;
    if (logged + 2 * n > logSize(n)) {
      applyRotations(log, at<f64>(0, logged), n, vectors, vectorsStride, panel);
      logged = 0;
    }
    sweep(first, last, values, offDiagonal, at<f64>(log, logged));
    logged += 2 * (last - first + 1);
  }
  applyRotations(log, at<f64>(0, logged), n, vectors, vectorsStride, panel);
  sortWithRows(n, 1, values, vectors, vectorsStride, 0, 0);
  return true;
}

/**
 * Solves A·x = λ·B·x for symmetric A and positive definite B (n × n, n ≥ 1, both whole, one stride, largest
 * entries about 1). Writes the values, ascending, and replaces A by the vectors, in **columns**, with XᵀBX = I.
 * B and `spare` (n × n) are spoilt. Returns n, or the index of the first pivot of B that is not positive, or −1
 * if the iteration hit its cap.
 */
export function generalizedEigen(
  n: i32,
  a: usize,
  b: usize,
  spare: usize,
  stride: i32,
  values: usize,
  scratch: usize,
): i32 {
  const pivots = cholesky(n, b, stride);
  if (pivots < n) return pivots;
  // With B = UᵀU the problem is the ordinary one of U⁻ᵀ·A·U⁻¹, and x = U⁻¹·y.
  solveTriangular(UPPER | TRANSPOSED, n, n, b, stride, a, stride);
  transpose<f64>(n, n, a, stride, spare, stride);
  solveTriangular(UPPER | TRANSPOSED, n, n, b, stride, spare, stride);
  if (!symmetricEigen(n, spare, stride, values, a, stride, scratch)) return -1;
  transpose<f64>(n, n, a, stride, spare, stride);
  solveTriangular(UPPER, n, n, b, stride, spare, stride);
  for (let i = 0; i < n; i++) memory.copy(at<f64>(a, i * stride), at<f64>(spare, i * stride), at<f64>(0, n));
  return n;
}
