// Gram tiles. Points are the columns of a dimensions × n matrix, so one vector holds a coordinate of two points.
//
// Distances are summed from differences, not expanded as ‖x‖² + ‖y‖² − 2x·y. That costs half as much again as a
// matrix product, and never cancels: equal points give exactly 0 wherever they lie.

import { product, TRANSPOSE_A, TRANSPOSE_B } from '../dense/product';
import { decayLanes, one } from '../simd/elementary';
import { addProduct, at, get, loadTail, set, storeTail, subtractProduct, zeros } from '../simd/lanes';

/** The first number of a description; a factor f, an offset and a degree follow. `bindings/gram.ts` has the same order. */
const enum Kind {
  /** exp(−f·‖x − y‖²) */
  Gaussian,
  /** exp(−f·‖x − y‖) */
  Laplacian,
  /** 1/(1 + f·‖x − y‖²) */
  Cauchy,
  /** max(0, 1 − f·‖x − y‖²) */
  Truncated,
  /** 1 where the truncated kernel is positive, else 0 */
  Ball,
  /** 1 if x = y, else 0 */
  Delta,
  /** ‖x − y‖² */
  SquaredDistance,
  /** (offset + f·x·y)^degree */
  Polynomial,
  /** The product over coordinates of Σ h_k(f·x)·h_k(f·y), for the Hermite functions h_0 to h_degree. */
  Hermite,
}

/** Columns of a tile, so that the points in it stay in cache for every row. */
const TILE_COLUMNS = 256;
const TILE_ROWS = 32;
const TILE = memory.data(TILE_ROWS * TILE_COLUMNS * 8, 16);


@inline
function addTerm(exact: bool, sum: v128, x: v128, y: v128): v128 {
  // A square of a tiny difference would underflow, so equality is tested as such.
  if (exact) return v128.or(sum, f64x2.ne(x, y));
  const difference = f64x2.sub(x, y);
  return addProduct<f64>(sum, difference, difference);
}


@inline
function compareRow(
  exact: bool,
  dimensions: i32,
  n: i32,
  point: usize,
  pointStride: i32,
  b: usize,
  bStride: i32,
  out: usize,
): void {
  const pointStep = at<f64>(0, pointStride);
  const rowStep = at<f64>(0, bStride);
  for (; n >= 8; n -= 8, b += 64, out += 64) {
    let s0 = zeros(),
      s1 = s0,
      s2 = s0,
      s3 = s0;
    for (let left = dimensions, p = point, row = b; left > 0; left--, p += pointStep, row += rowStep) {
      const x = v128.load64_splat(p);
      s0 = addTerm(exact, s0, x, v128.load(row));
      s1 = addTerm(exact, s1, x, v128.load(row, 16));
      s2 = addTerm(exact, s2, x, v128.load(row, 32));
      s3 = addTerm(exact, s3, x, v128.load(row, 48));
    }
    v128.store(out, s0);
    v128.store(out, s1, 16);
    v128.store(out, s2, 32);
    v128.store(out, s3, 48);
  }
  for (; n > 0; n--, b += 8, out += 8) {
    let sum = zeros();
    for (let left = dimensions, p = point, row = b; left > 0; left--, p += pointStep, row += rowStep) {
      sum = addTerm(exact, sum, v128.load64_splat(p), v128.load64_splat(row));
    }
    storeTail<f64>(out, sum, 1);
  }
}


@inline
function finish(kind: Kind, x: v128, factor: v128, offset: v128, degree: i32): v128 {
  if (kind == Kind.Gaussian) return decayLanes<f64>(f64x2.neg(f64x2.mul(factor, x)));
  if (kind == Kind.Laplacian) return decayLanes<f64>(f64x2.neg(f64x2.mul(factor, f64x2.sqrt(x))));
  if (kind == Kind.Cauchy) return f64x2.div(one<f64>(), addProduct<f64>(one<f64>(), factor, x));
  if (kind == Kind.Truncated) return f64x2.pmax(zeros(), subtractProduct<f64>(one<f64>(), factor, x));
  if (kind == Kind.Ball) return v128.and(one<f64>(), f64x2.lt(f64x2.mul(factor, x), one<f64>()));
  if (kind == Kind.Delta) return v128.andnot(one<f64>(), x);
  const base = addProduct<f64>(offset, factor, x);
  let power = base;
  for (let k = 1; k < degree; k++) power = f64x2.mul(power, base);
  return power;
}


@inline
function finishAll(kind: Kind, description: usize, n: i32, row: usize): void {
  const factor = v128.load64_splat(description, 8);
  const offset = v128.load64_splat(description, 16);
  const degree = <i32>get(description, 3);
  for (; n >= 2; n -= 2, row += 16) v128.store(row, finish(kind, v128.load(row), factor, offset, degree));
  if (n > 0) storeTail<f64>(row, finish(kind, loadTail<f64>(row, 1), factor, offset, degree), 1);
}

/** Σ h_k(u)·h_k(v), by the recurrence h_(k+1) = √(2/(k + 1))·u·h_k − √(k/(k + 1))·h_(k−1). */
@inline
function hermiteSum(u: v128, v: v128, degree: i32): v128 {
  // The recurrence is linear, so both Gaussian envelopes ride on one side.
  let a = decayLanes<f64>(f64x2.mul(f64x2.splat(-0.5), addProduct<f64>(f64x2.mul(u, u), v, v)));
  const alive = f64x2.gt(a, zeros());
  let b = one<f64>(),
    lastA = zeros(),
    lastB = lastA,
    sum = a;
  for (let k = 0; k < degree; k++) {
    const rise = f64x2.splat(sqrt(2 / <f64>(k + 1)));
    const fall = f64x2.splat(sqrt(<f64>k / <f64>(k + 1)));
    const nextA = subtractProduct<f64>(f64x2.mul(rise, f64x2.mul(u, a)), fall, lastA);
    const nextB = subtractProduct<f64>(f64x2.mul(rise, f64x2.mul(v, b)), fall, lastB);
    lastA = a;
    lastB = b;
    a = nextA;
    b = nextB;
    sum = addProduct<f64>(sum, a, b);
  }
  return v128.and(sum, alive);
}

function hermiteRow(
  description: usize,
  dimensions: i32,
  n: i32,
  point: usize,
  pointStride: i32,
  b: usize,
  bStride: i32,
  out: usize,
): void {
  const factor = v128.load64_splat(description, 8);
  for (let j = 0; j < n; j += 2) {
    let value = one<f64>();
    for (let k = 0; k < dimensions; k++) {
      const address = at<f64>(b, k * bStride + j);
      const u = f64x2.mul(factor, v128.load64_splat(at<f64>(point, k * pointStride)));
      const v = f64x2.mul(factor, j + 1 < n ? v128.load(address) : loadTail<f64>(address, 1));
      value = f64x2.mul(value, hermiteSum(u, v, <i32>get(description, 3)));
    }
    if (j + 1 < n) v128.store(at<f64>(out, j), value);
    else storeTail<f64>(at<f64>(out, j), value, 1);
  }
}

/** One row of a tile. For a polynomial kernel `out` already holds the inner products. */
function gramRow(
  description: usize,
  dimensions: i32,
  n: i32,
  point: usize,
  pointStride: i32,
  b: usize,
  bStride: i32,
  out: usize,
): void {
  const kind = <i32>get(description, 0);
  if (kind == Kind.Hermite) {
    hermiteRow(description, dimensions, n, point, pointStride, b, bStride, out);
  } else if (kind == Kind.Polynomial) {
    finishAll(Kind.Polynomial, description, n, out);
  } else if (kind == Kind.Delta) {
    compareRow(true, dimensions, n, point, pointStride, b, bStride, out);
    finishAll(Kind.Delta, description, n, out);
  } else {
    compareRow(false, dimensions, n, point, pointStride, b, bStride, out);
    if (kind == Kind.Gaussian) finishAll(Kind.Gaussian, description, n, out);
    if (kind == Kind.Laplacian) finishAll(Kind.Laplacian, description, n, out);
    if (kind == Kind.Cauchy) finishAll(Kind.Cauchy, description, n, out);
    if (kind == Kind.Truncated) finishAll(Kind.Truncated, description, n, out);
    if (kind == Kind.Ball) finishAll(Kind.Ball, description, n, out);
  }
}

/** out (m × n) = k(a_i, b_j), for the m points of A and the n points of B. The old `out` is not read. */
export function gramTile(
  description: usize,
  dimensions: i32,
  m: i32,
  n: i32,
  a: usize,
  aStride: i32,
  b: usize,
  bStride: i32,
  out: usize,
  outStride: i32,
): void {
  for (let j = 0; j < n; j += TILE_COLUMNS) {
    const width = min(TILE_COLUMNS, n - j);
    if (<i32>get(description, 0) == Kind.Polynomial) {
      product<f64>(
        TRANSPOSE_A,
        m,
        width,
        dimensions,
        1,
        a,
        aStride,
        at<f64>(b, j),
        bStride,
        0,
        at<f64>(out, j),
        outStride,
      );
    }
    for (let i = 0; i < m; i++) {
      gramRow(
        description,
        dimensions,
        width,
        at<f64>(a, i),
        aStride,
        at<f64>(b, j),
        bStride,
        at<f64>(out, i * outStride + j),
      );
    }
  }
}

/** out (n) = k(a_i, a_i). */
export function gramDiagonal(description: usize, dimensions: i32, n: i32, a: usize, aStride: i32, out: usize): void {
  const dependsOnDistance = <i32>get(description, 0) < Kind.Polynomial;
  for (let i = 0; i < n; i++) {
    if (dependsOnDistance && i > 0) set(out, i, get(out, 0));
    else gramTile(description, dimensions, 1, 1, at<f64>(a, i), aStride, at<f64>(a, i), aStride, at<f64>(out, i), 1);
  }
}

/**
 * out (count × m) = V·Kᵀ, for K = k(a_i, b_j) of m × n and `count` vectors of length n ≥ 1 in the rows of V. K exists
 * one tile at a time. A row of ones in V gives the row sums of K.
 */
export function gramTimes(
  description: usize,
  dimensions: i32,
  m: i32,
  n: i32,
  a: usize,
  aStride: i32,
  b: usize,
  bStride: i32,
  count: i32,
  v: usize,
  vStride: i32,
  out: usize,
  outStride: i32,
): void {
  for (let j = 0; j < n; j += TILE_COLUMNS) {
    const width = min(TILE_COLUMNS, n - j);
    for (let i = 0; i < m; i += TILE_ROWS) {
      const height = min(TILE_ROWS, m - i);
      gramTile(
        description,
        dimensions,
        height,
        width,
        at<f64>(a, i),
        aStride,
        at<f64>(b, j),
        bStride,
        TILE,
        TILE_COLUMNS,
      );
      product<f64>(
        TRANSPOSE_B,
        count,
        height,
        width,
        1,
        at<f64>(v, j),
        vStride,
        TILE,
        TILE_COLUMNS,
        j == 0 ? 0 : 1,
        at<f64>(out, i),
        outStride,
      );
    }
  }
}
