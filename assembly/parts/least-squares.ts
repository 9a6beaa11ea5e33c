// Coordinate descent on many small nonnegative least-squares problems that share their matrix.

import { addProduct, at, get, loadPair, set, storePair, subtractProduct, sumLanes, zeros } from '../simd/lanes';
import { dot } from '../vector/reductions';

/** Problems that are solved side by side: four vectors, which hide the latency of each other's sums. */
const STRIP_COLUMNS = 8;
const STRIP_BYTES: usize = 64;

/** Moves one vector of coordinates by `step` but not below 0, and returns the squared move. */
@inline
function moveCoordinates(address: usize, step: v128): v128 {
  const before = v128.load(address);
  const after = f64x2.pmax(zeros(), f64x2.add(before, step));
  v128.store(address, after);
  const move = f64x2.sub(after, before);
  return f64x2.mul(move, move);
}

/** One sweep over a strip. Returns the sum of the squared moves, each times its curvature. */
function sweepStrip(r: i32, g: usize, gStride: i32, b: usize, h: usize): f64 {
  const end = h + <usize>r * STRIP_BYTES;
  let moved = zeros();
  for (let k = 0; k < r; k++, b += STRIP_BYTES) {
    const curvature = get(g, k * gStride + k);
    if (curvature < 1e-200) continue;
    let s0 = v128.load(b),
      s1 = v128.load(b, 16),
      s2 = v128.load(b, 32),
      s3 = v128.load(b, 48);
    for (let row = h, entry = at<f64>(g, k * gStride); row != end; row += STRIP_BYTES, entry += 8) {
      const factor = v128.load64_splat(entry);
      s0 = subtractProduct<f64>(s0, factor, v128.load(row));
      s1 = subtractProduct<f64>(s1, factor, v128.load(row, 16));
      s2 = subtractProduct<f64>(s2, factor, v128.load(row, 32));
      s3 = subtractProduct<f64>(s3, factor, v128.load(row, 48));
    }
    const inverse = f64x2.splat(1 / curvature);
    const own = h + <usize>k * STRIP_BYTES;
    const squares = f64x2.add(
      f64x2.add(moveCoordinates(own, f64x2.mul(s0, inverse)), moveCoordinates(own + 16, f64x2.mul(s1, inverse))),
      f64x2.add(moveCoordinates(own + 32, f64x2.mul(s2, inverse)), moveCoordinates(own + 48, f64x2.mul(s3, inverse))),
    );
    moved = addProduct<f64>(moved, squares, f64x2.splat(curvature));
  }
  return sumLanes<f64>(moved);
}

function copyColumns(rows: i32, width: i32, source: usize, sourceStride: i32, target: usize, targetStride: i32): void {
  for (let k = 0; k < rows; k++) {
    for (let j = 0; j < width; j += 2) {
      const pair = loadPair(at<f64>(source, k * sourceStride + j), width - j);
      storePair(at<f64>(target, k * targetStride + j), pair, width - j);
    }
  }
}

/**
 * Lowers ½hᵀGh − bᵀh over h ≥ 0 for each of the n columns of H and B (r × n). A strip of columns is swept until its
 * squared move is `share` of the first one, at most `maxSweeps` times. `scratch` holds 16·r values.
 */
export function nonnegativeSweeps(
  r: i32,
  n: i32,
  g: usize,
  gStride: i32,
  b: usize,
  bStride: i32,
  h: usize,
  hStride: i32,
  maxSweeps: i32,
  share: f64,
  scratch: usize,
): void {
  const stripH = scratch + <usize>r * STRIP_BYTES;
  for (let first = 0; first < n; first += STRIP_COLUMNS) {
    const width = min(STRIP_COLUMNS, n - first);
    if (width < STRIP_COLUMNS) memory.fill(scratch, 0, <usize>r * 2 * STRIP_BYTES);
    copyColumns(r, width, at<f64>(b, first), bStride, scratch, STRIP_COLUMNS);
    copyColumns(r, width, at<f64>(h, first), hStride, stripH, STRIP_COLUMNS);
    const enough = share * sweepStrip(r, g, gStride, scratch, stripH);
    for (let sweep = 1; sweep < maxSweeps; sweep++) if (sweepStrip(r, g, gStride, scratch, stripH) <= enough) break;
    copyColumns(r, width, stripH, STRIP_COLUMNS, at<f64>(h, first), hStride);
  }
}

/**
 * One sweep on ½‖mask∘(x − Pᵀh)‖² + penalty·Σh over h ≥ 0, for P of r × m. `residual` holds mask∘(x − Pᵀh) and is kept
 * up to date. The entries of h are `step` apart, and `curvatures` holds Σ mask∘p² for each row p of P.
 * Returns the sum of the squared moves, each times its curvature.
 */
export function maskedSweep(
  r: i32,
  m: i32,
  p: usize,
  pStride: i32,
  mask: usize,
  residual: usize,
  h: usize,
  step: i32,
  curvatures: usize,
  penalty: f64,
): f64 {
  let moved: f64 = 0;
  for (let k = 0; k < r; k++, p = at<f64>(p, pStride)) {
    const curvature = get(curvatures, k);
    if (curvature < 1e-200) continue;
    const before = get(h, k * step);
    const after = max(0, before + (dot(m, residual, p) - penalty) / curvature);
    if (after == before) continue;
    set(h, k * step, after);
    moved += curvature * (after - before) * (after - before);
    const move = f64x2.splat(after - before);
    for (let j = 0; j < m; j += 2) {
      const seen = f64x2.mul(loadPair(at<f64>(mask, j), m - j), loadPair(at<f64>(p, j), m - j));
      storePair(at<f64>(residual, j), subtractProduct<f64>(loadPair(at<f64>(residual, j), m - j), move, seen), m - j);
    }
  }
  return moved;
}
