// The nearest neighbours of a query among indexed points; `cells.ts` describes the index.

import { addProduct, at, get, loadPair, set, sumLanes, zeros } from '../simd/lanes';
import { selectRank } from '../vector/selection';
import { GROUP, indexAt, narrowed } from './cells';

/** Cells that are visited in order of distance, to tighten the bound before the rest are judged by it. */
const LEADING_CELLS = 3;


@inline
function addSquare(sum: v128, x: v128, y: v128): v128 {
  const difference = f32x4.sub(x, y);
  return addProduct<f32>(sum, difference, difference);
}


@inline
function single(base: usize, i: i32): f32 {
  return load<f32>(at<f32>(base, i));
}

/** `best` holds k ascending pairs of a squared distance (f32) and a point's number (i32). */
@inline
function worstOf(best: usize, k: i32): f32 {
  return load<f32>(at<f64>(best, k - 1));
}

function insert(best: usize, k: i32, distance: f32, index: i32): void {
  let place = at<f64>(best, k - 1);
  if (distance >= load<f32>(place)) return;
  for (; place > best && load<f32>(place - 8) > distance; place -= 8) store<i64>(place, load<i64>(place - 8));
  store<f32>(place, distance);
  store<i32>(place, index, 4);
}

const DISTANCES = memory.data(GROUP * 4, 16);


@inline
function flagsOf(sum: v128, bound: v128, offset: i32): i32 {
  v128.store(at<f32>(DISTANCES, offset), sum);
  return i32x4.bitmask(f32x4.lt(sum, bound)) << offset;
}

function scanGroup(d: i32, query: usize, group: usize, order: usize, best: usize, k: i32): void {
  let s0 = zeros(),
    s1 = s0,
    s2 = s0,
    s3 = s0,
    s4 = s0,
    s5 = s0,
    s6 = s0,
    s7 = s0;
  for (; d > 0; d--, query += 4, group += 4 * GROUP) {
    const x = v128.load32_splat(query);
    s0 = addSquare(s0, v128.load(group), x);
    s1 = addSquare(s1, v128.load(group, 16), x);
    s2 = addSquare(s2, v128.load(group, 32), x);
    s3 = addSquare(s3, v128.load(group, 48), x);
    s4 = addSquare(s4, v128.load(group, 64), x);
    s5 = addSquare(s5, v128.load(group, 80), x);
    s6 = addSquare(s6, v128.load(group, 96), x);
    s7 = addSquare(s7, v128.load(group, 112), x);
  }
  const bound = f32x4.splat(worstOf(best, k));
  const least = f32x4.pmin(
    f32x4.pmin(f32x4.pmin(s0, s1), f32x4.pmin(s2, s3)),
    f32x4.pmin(f32x4.pmin(s4, s5), f32x4.pmin(s6, s7)),
  );
  if (!v128.any_true(f32x4.lt(least, bound))) return;
  let nearer = flagsOf(s0, bound, 0) | flagsOf(s1, bound, 4) | flagsOf(s2, bound, 8) | flagsOf(s3, bound, 12);
  nearer |= flagsOf(s4, bound, 16) | flagsOf(s5, bound, 20) | flagsOf(s6, bound, 24) | flagsOf(s7, bound, 28);
  for (; nearer != 0; nearer &= nearer - 1)
    insert(best, k, single(DISTANCES, ctz(nearer)), indexAt(order, ctz(nearer)));
}

/** The squared distances from the query to each cell's centre and to its box. */
function measureCells(cells: i32, d: i32, query: usize, boxes: usize, toCentres: usize, toBoxes: usize): void {
  for (let cell = 0; cell < cells; cell += 4) {
    let centre = zeros(),
      box = centre;
    for (let j = 0; j < d; j++, boxes += 48) {
      const x = v128.load32_splat(at<f32>(query, j));
      centre = addSquare(centre, v128.load(boxes), x);
      box = addSquare(box, f32x4.pmax(f32x4.pmin(x, v128.load(boxes, 32)), v128.load(boxes, 16)), x);
    }
    v128.store(at<f32>(toCentres, cell), centre);
    v128.store(at<f32>(toBoxes, cell), box);
  }
}

function leastAt(cells: i32, values: usize): i32 {
  let least = v128.load(values);
  for (let cell = 4; cell < cells; cell += 4) least = f32x4.pmin(least, v128.load(at<f32>(values, cell)));
  least = f32x4.pmin(least, v128.shuffle<f32>(least, least, 2, 3, 0, 1));
  least = f32x4.pmin(least, v128.shuffle<f32>(least, least, 1, 0, 3, 2));
  for (let cell = 0; cell < cells; cell += 4) {
    const found = i32x4.bitmask(f32x4.eq(least, v128.load(at<f32>(values, cell))));
    if (found != 0) return cell + ctz(found);
  }
  return 0;
}

function scanCell(
  n: i32,
  d: i32,
  cellSize: i32,
  order: usize,
  groups: usize,
  cell: i32,
  query: usize,
  best: usize,
  k: i32,
): void {
  for (let i = cell * cellSize, end = min(n, i + cellSize); i < end; i += GROUP)
    scanGroup(d, query, at<f32>(groups, i * d), at<i32>(order, i), best, k);
}

/**
 * Writes to `found` the numbers of the k ≤ n points nearest to `point` (d f64), the nearest first. It is exact, to f32
 * rounding, unless more than `budget` cells could hold one; then it takes the `budget` cells with the nearest centres,
 * which must hold k points. `scratch` holds d + k + 3·(cells + 3) numbers.
 */
export function findNeighbours(
  n: i32,
  d: i32,
  cellSize: i32,
  order: usize,
  groups: usize,
  boxes: usize,
  point: usize,
  k: i32,
  budget: i32,
  found: usize,
  scratch: usize,
): void {
  const cells = (n + cellSize - 1) / cellSize;
  const query = scratch;
  const best = at<f64>(query, d);
  const toCentres = at<f64>(best, k);
  const toBoxes = at<f32>(toCentres, cells + 3);
  const keys = at<f64>(toCentres, cells + 3);
  const open = at<f64>(keys, cells + 3);
  for (let j = 0; j < d; j++) store<f32>(at<f32>(query, j), narrowed(get(point, j)));
  for (let i = 0; i < k; i++) store<f32>(at<f64>(best, i), Infinity);
  measureCells(cells, d, query, boxes, toCentres, toBoxes);
  for (let round = 0; round < min(cells, LEADING_CELLS); round++) {
    const cell = leastAt(cells, toCentres);
    if (single(toBoxes, cell) < worstOf(best, k)) scanCell(n, d, cellSize, order, groups, cell, query, best, k);
    store<f32>(at<f32>(toCentres, cell), Infinity);
    store<f32>(at<f32>(toBoxes, cell), Infinity);
  }
  let count = 0;
  for (let cell = 0, worst = worstOf(best, k); cell < cells; cell++) {
    set(keys, count, single(toCentres, cell));
    store<i32>(at<i32>(open, count), cell);
    count += <i32>(single(toBoxes, cell) < worst);
  }
  const cutoff = count > budget ? <f32>selectRank(count, keys, budget - 1) : <f32>Infinity;
  for (let i = 0; i < count; i++) {
    const cell = indexAt(open, i);
    if (single(toCentres, cell) <= cutoff && single(toBoxes, cell) < worstOf(best, k))
      scanCell(n, d, cellSize, order, groups, cell, query, best, k);
  }
  for (let i = 0; i < k; i++) set(found, i, load<i32>(at<f64>(best, i), 4));
}

/** Writes the f64 distances from `point` to the k rows of `points` that `found` names, and sorts both by them. */
export function measureNeighbours(
  d: i32,
  point: usize,
  points: usize,
  stride: i32,
  k: i32,
  found: usize,
  distances: usize,
): void {
  for (let i = 0; i < k; i++) {
    const index = get(found, i);
    const other = at<f64>(points, <i32>index * stride);
    let squares = zeros();
    for (let j = 0; j < d; j += 2) {
      const difference = f64x2.sub(loadPair(at<f64>(point, j), d - j), loadPair(at<f64>(other, j), d - j));
      squares = addProduct<f64>(squares, difference, difference);
    }
    const distance = sqrt(sumLanes<f64>(squares));
    let place = i;
    for (; place > 0 && get(distances, place - 1) > distance; place--) {
      set(distances, place, get(distances, place - 1));
      set(found, place, get(found, place - 1));
    }
    set(distances, place, distance);
    set(found, place, index);
  }
}
