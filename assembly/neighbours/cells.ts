// Sorts points into cells of equal size for the search, in f32.
//
// An index is a run of groups of 32 points, each stored coordinate by coordinate, so that one vector holds a
// coordinate of four points. Beside it are each point's number, and each cell's centre and bounding box.

import { at, get } from '../simd/lanes';
import { dot } from '../vector/reductions';
import { addScaled, shiftScale } from '../vector/arithmetic';

export const GROUP = 32;
/** Fills the last group. Its square overflows, so it is never near. */
const ABSENT: f32 = 3e38;
/** Of a cell, to find its widest direction. */
const SAMPLED = 24;


@inline
export function indexAt(order: usize, i: i32): i32 {
  return load<i32>(at<i32>(order, i));
}

/** A coordinate as the index holds it: squared distances stay finite in f32 up to millions of dimensions. */
@inline
export function narrowed(value: f64): f32 {
  return <f32>min(1e15, max(-1e15, value));
}

/** Two steps of power iteration on a few of the points, from the line between two of them. `mean` is scratch. */
function widestDirection(
  d: i32,
  points: usize,
  stride: i32,
  order: usize,
  count: i32,
  direction: usize,
  mean: usize,
): void {
  const step = max(1, count / SAMPLED);
  const used = count / step;
  const next = at<f64>(mean, d);
  memory.fill(mean, 0, 8 * d);
  for (let s = 0; s < used; s++) addScaled(d, 1 / <f64>used, at<f64>(points, indexAt(order, s * step) * stride), mean);
  shiftScale(d, at<f64>(points, indexAt(order, 0) * stride), 0, 1, direction);
  addScaled(d, -1, at<f64>(points, indexAt(order, count - 1) * stride), direction);
  for (let round = 0; round < 2; round++) {
    const centre = dot(d, mean, direction);
    memory.fill(next, 0, 8 * d);
    // The projections sum to 0, so the points need no centring.
    for (let s = 0; s < used; s++) {
      const point = at<f64>(points, indexAt(order, s * step) * stride);
      addScaled(d, dot(d, point, direction) - centre, point, next);
    }
    const length = sqrt(dot(d, next, next));
    if (length > 1e-150 && length < 1e150) shiftScale(d, next, 0, 1 / length, direction);
  }
}

/** Hoare's selection: reorders keys and `order` alike, so that the first k have the least keys. */
function splitAt(keys: usize, order: usize, count: i32, k: i32): void {
  for (let low = 0, high = count - 1; low < high;) {
    const pivot = load<f32>(at<f32>(keys, (low + high) >> 1));
    let i = low,
      j = high;
    while (i <= j) {
      while (load<f32>(at<f32>(keys, i)) < pivot) i++;
      while (load<f32>(at<f32>(keys, j)) > pivot) j--;
      if (i > j) break;
      const key = load<f32>(at<f32>(keys, i));
      const index = indexAt(order, i);
      store<f32>(at<f32>(keys, i), load<f32>(at<f32>(keys, j)));
      store<i32>(at<i32>(order, i++), indexAt(order, j));
      store<f32>(at<f32>(keys, j), key);
      store<i32>(at<i32>(order, j--), index);
    }
    if (k <= j) high = j;
    else if (k >= i) low = i;
    else return;
  }
}

function divide(d: i32, points: usize, stride: i32, order: usize, count: i32, cellSize: i32, scratch: usize): void {
  if (count <= cellSize) return;
  const keys = at<f64>(scratch, 3 * d);
  widestDirection(d, points, stride, order, count, scratch, at<f64>(scratch, d));
  for (let i = 0; i < count; i++)
    store<f32>(at<f32>(keys, i), <f32>dot(d, at<f64>(points, indexAt(order, i) * stride), scratch));
  const left = (((count + cellSize - 1) / cellSize) >> 1) * cellSize;
  splitAt(keys, order, count, left);
  divide(d, points, stride, order, left, cellSize, scratch);
  divide(d, points, stride, at<i32>(order, left), count - left, cellSize, scratch);
}

/**
 * Indexes n ≥ 1 points, the rows of `points`, with coordinates within ±1e15. `cellSize` is a multiple of 32.
 *
 * With n′ = n rounded up to whole groups and c = the number of cells rounded up to fours, it writes `order` (n′ i32),
 * `groups` (n′·d f32) and `boxes` (3·c·d f32: for each four cells and each coordinate, their centres, lows and highs).
 * `scratch` holds 3·d + n numbers.
 */
export function indexPoints(
  n: i32,
  d: i32,
  points: usize,
  stride: i32,
  cellSize: i32,
  order: usize,
  groups: usize,
  boxes: usize,
  scratch: usize,
): void {
  const padded = (n + GROUP - 1) & -GROUP;
  for (let i = 0; i < padded; i++) store<i32>(at<i32>(order, i), i);
  divide(d, points, stride, order, n, cellSize, scratch);
  const cells = ((n + cellSize - 1) / cellSize + 3) & -4;
  for (let cell = 0; cell < cells; cell++) {
    const first = cell * cellSize;
    for (let j = 0; j < d; j++) {
      let total: f32 = 0,
        low = ABSENT,
        high = -ABSENT;
      for (let i = first; i < min(padded, first + cellSize); i++) {
        const value = i < n ? narrowed(get(points, indexAt(order, i) * stride + j)) : ABSENT;
        store<f32>(at<f32>(groups, (i & -GROUP) * d + j * GROUP + (i & (GROUP - 1))), value);
        if (i >= n) continue;
        total += value;
        low = value < low ? value : low;
        high = value > high ? value : high;
      }
      const box = at<f32>(boxes, 3 * (cell & -4) * d + 12 * j + (cell & 3));
      store<f32>(box, first < n ? total / <f32>min(cellSize, n - first) : ABSENT);
      store<f32>(box, low, 16);
      store<f32>(box, high, 32);
    }
  }
}
