// Plane rotations of neighbouring rows, as the implicit QR iterations make them.
//
// Applying each rotation at once would pull the whole matrix through the cache in every sweep. So sweeps are
// written to a log, and many are then applied to one narrow panel of columns at a time.
// A sweep in the log is a 16-byte header (first row, count) followed by a cosine and a sine for each rotation.

import { addProduct, at, get, set, subtractProduct } from '../simd/lanes';
import { swap } from '../vector/arithmetic';

const PANEL_COLUMNS = 8;
const PANEL_ROW_BYTES: usize = PANEL_COLUMNS * 8;
const LOGGED_SWEEPS = 48;

/** f64 elements in a log for a matrix of n rows. */
@inline
export function logSize(n: i32): i32 {
  return 2 * LOGGED_SWEEPS * n;
}

/** f64 elements in the panel that `applyRotations` needs for a matrix of n rows. */
@inline
export function panelSize(n: i32): i32 {
  return PANEL_COLUMNS * n;
}

/** Starts a sweep over the rows from `first` to `last`, and returns where its rotations go. */
@inline
export function logSweep(entry: usize, first: i32, last: i32): usize {
  store<i32>(entry, first);
  store<i32>(entry, last - first, 4);
  return entry + 16;
}

/** Logs the rotation that sends (x, y) to (r, 0), and returns r. */
@inline
export function logRotation(entry: usize, x: f64, y: f64): f64 {
  // The floor keeps the squares clear of underflow, where the rotation would not be orthogonal.
  const r = sqrt(x * x + y * y);
  const usable = r > 1e-140;
  set(entry, 0, usable ? x / r : 1);
  set(entry, 1, usable ? y / r : 0);
  return usable ? r : x;
}

/** The eigenvalue of [[upper, coupling], [coupling, lower]] that is nearer to `lower`, for coupling ≠ 0. */
@inline
export function wilkinsonShift(upper: f64, coupling: f64, lower: f64): f64 {
  const gap = 0.5 * (upper - lower);
  return lower - (coupling * coupling) / (gap + copysign(sqrt(gap * gap + coupling * coupling), gap));
}

/** One sweep down a packed panel. The lower row of each rotation stays in registers for the next. */
function rotatePanel(count: i32, entry: usize, row: usize): void {
  let x0 = v128.load(row);
  let x1 = v128.load(row, 16);
  let x2 = v128.load(row, 32);
  let x3 = v128.load(row, 48);
  for (; count > 0; count--, entry += 16, row += PANEL_ROW_BYTES) {
    const cosine = v128.load64_splat(entry);
    const sine = v128.load64_splat(entry, 8);
    const y0 = v128.load(row, 64);
    v128.store(row, addProduct<f64>(f64x2.mul(sine, y0), cosine, x0));
    x0 = subtractProduct<f64>(f64x2.mul(cosine, y0), sine, x0);
    const y1 = v128.load(row, 80);
    v128.store(row, addProduct<f64>(f64x2.mul(sine, y1), cosine, x1), 16);
    x1 = subtractProduct<f64>(f64x2.mul(cosine, y1), sine, x1);
    const y2 = v128.load(row, 96);
    v128.store(row, addProduct<f64>(f64x2.mul(sine, y2), cosine, x2), 32);
    x2 = subtractProduct<f64>(f64x2.mul(cosine, y2), sine, x2);
    const y3 = v128.load(row, 112);
    v128.store(row, addProduct<f64>(f64x2.mul(sine, y3), cosine, x3), 48);
    x3 = subtractProduct<f64>(f64x2.mul(cosine, y3), sine, x3);
  }
  v128.store(row, x0);
  v128.store(row, x1, 16);
  v128.store(row, x2, 32);
  v128.store(row, x3, 48);
}

function copyPanel(rows: i32, width: i32, from: usize, fromStride: i32, to: usize, toStride: i32): void {
  for (; rows > 0; rows--, from = at<f64>(from, fromStride), to = at<f64>(to, toStride)) {
    if (width == PANEL_COLUMNS) {
      v128.store(to, v128.load(from));
      v128.store(to, v128.load(from, 16), 16);
      v128.store(to, v128.load(from, 32), 32);
      v128.store(to, v128.load(from, 48), 48);
    } else {
      for (let j = 0; j < width; j++) set(to, j, get(from, j));
    }
  }
}

/** Applies the sweeps in the first `bytes` of the log to the rows of A (n × n). */
export function applyRotations(log: usize, bytes: usize, n: i32, a: usize, stride: i32, panel: usize): void {
  for (let column = 0; column < n; column += PANEL_COLUMNS) {
    const width = min(PANEL_COLUMNS, n - column);
    if (width < PANEL_COLUMNS) memory.fill(panel, 0, <usize>n * PANEL_ROW_BYTES);
    copyPanel(n, width, at<f64>(a, column), stride, panel, PANEL_COLUMNS);
    for (let entry = log; entry < log + bytes;) {
      const count = load<i32>(entry, 4);
      rotatePanel(count, entry + 16, panel + <usize>load<i32>(entry) * PANEL_ROW_BYTES);
      entry += 16 * <usize>(count + 1);
    }
    copyPanel(n, width, panel, PANEL_COLUMNS, at<f64>(a, column), stride);
  }
}

/**
 * The first row of the unreduced block that ends at row `last`, in a tridiagonal or bidiagonal matrix with
 * entries of about 1. The negligible off-diagonal entry above the block is set to 0.
 */
export function blockStart(last: i32, diagonal: usize, offDiagonal: usize): i32 {
  for (let i = last; i > 0; i--) {
    const neighbours = abs(get(diagonal, i - 1)) + abs(get(diagonal, i));
    if (abs(get(offDiagonal, i - 1)) <= 0.5 * f64.EPSILON * neighbours + 1e-50) {
      set(offDiagonal, i - 1, 0);
      return i;
    }
  }
  return 0;
}

/** Sorts n values, ascending for `direction` 1 and descending for −1, with the rows of A and (unless 0) of B. */
export function sortWithRows(
  n: i32,
  direction: f64,
  values: usize,
  a: usize,
  aStride: i32,
  b: usize,
  bStride: i32,
): void {
  for (let i = 0; i < n - 1; i++) {
    let best = i;
    for (let j = i + 1; j < n; j++) if (direction * get(values, j) < direction * get(values, best)) best = j;
    if (best == i) continue;
    swap(1, at<f64>(values, i), at<f64>(values, best));
    swap(n, at<f64>(a, i * aStride), at<f64>(a, best * aStride));
    if (b) swap(n, at<f64>(b, i * bStride), at<f64>(b, best * bStride));
  }
}
