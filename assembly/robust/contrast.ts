// FastICA's pass for a Gaussian contrast in which each sample has a weight of its own.

import { product, TRANSPOSE_B } from '../dense/product';
import { PASS_TILE, TILE_STRIDE } from '../ica/pass';
import { decayLanes } from '../simd/elementary';
import { addProduct, at, get, keepLanes, loadPair, set, storePair, sumLanes, zeros } from '../simd/lanes';

/** Replaces y by e·y, and adds to the five sums. */
function weighSource(n: i32, y: usize, offsets: usize, curvature: f64, sums: usize): void {
  const factor = f64x2.splat(-curvature / 2);
  // Smaller weights count for nothing, and their products would be slow as subnormals.
  const floor = f64x2.splat(-300);
  let plain = zeros();
  let squares = zeros();
  let plainByOffset = zeros();
  let squaresByOffset = zeros();
  let fourths = zeros();
  for (; n > 0; n -= 2, y += 16, offsets += 16) {
    const u = loadPair(y, n);
    const offset = loadPair(offsets, n);
    const exponent = addProduct<f64>(offset, factor, f64x2.mul(u, u));
    let e = v128.and(decayLanes<f64>(f64x2.pmin(exponent, zeros())), f64x2.gt(exponent, floor));
    if (n == 1) e = keepLanes<f64>(e, 1);
    const value = f64x2.mul(e, u);
    const square = f64x2.mul(value, u);
    storePair(y, value, n);
    plain = f64x2.add(plain, e);
    squares = f64x2.add(squares, square);
    plainByOffset = addProduct<f64>(plainByOffset, e, offset);
    squaresByOffset = addProduct<f64>(squaresByOffset, square, offset);
    fourths = addProduct<f64>(fourths, square, f64x2.mul(u, u));
  }
  set(sums, 0, get(sums, 0) + sumLanes<f64>(plain));
  set(sums, 1, get(sums, 1) + sumLanes<f64>(squares));
  set(sums, 2, get(sums, 2) + sumLanes<f64>(plainByOffset));
  set(sums, 3, get(sums, 3) + sumLanes<f64>(squaresByOffset));
  set(sums, 4, get(sums, 4) + sumLanes<f64>(fourths));
}

/**
 * With Y = W·Z for W of sources × channels and Z of channels × n, an offset o for each sample, and
 * e = exp(min(0, o − curvature·y²/2)), adds the sums over samples
 *
 *     (e∘Y)·Zᵀ to moments (sources × channels)        Σ e, Σ e·y², Σ e·o, Σ e·y²·o, Σ e·y⁴ to sums (sources × 5).
 *
 * `scratch` is as large as for `weightedMoments`.
 */
export function contrastPass(
  sources: i32,
  channels: i32,
  n: i32,
  w: usize,
  wStride: i32,
  z: usize,
  zStride: i32,
  offsets: usize,
  curvature: f64,
  moments: usize,
  stride: i32,
  sums: usize,
  sumsStride: i32,
  scratch: usize,
): void {
  for (let start = 0; start < n; start += PASS_TILE) {
    const count = min(PASS_TILE, n - start);
    const tile = at<f64>(z, start);
    product<f64>(0, sources, count, channels, 1, w, wStride, tile, zStride, 0, scratch, TILE_STRIDE);
    for (let i = 0; i < sources; i++) {
      const row = at<f64>(scratch, i * TILE_STRIDE);
      weighSource(count, row, at<f64>(offsets, start), curvature, at<f64>(sums, i * sumsStride));
    }
    product<f64>(TRANSPOSE_B, sources, channels, count, 1, scratch, TILE_STRIDE, tile, zStride, 1, moments, stride);
  }
}
