// The passes of maximum-likelihood ICA, for a source model ρ = −log p with score ψ = ρ′.
//
// Histograms and tabulated models share one set of bins, even in u = y/(1 + |y|). They cover the whole line, finely
// near the bulk of a unit-variance source and coarsely in its tails. Bin b holds (u + 1)·bins/2 from b to b + 1.

import { product, TRANSPOSE_B } from '../dense/product';
import { normalLogLanes, one, tanhLanes } from '../simd/elementary';
import {
  addProduct,
  at,
  get,
  keepLanes,
  loadPair,
  set,
  storePair,
  subtractProduct,
  sumLanes,
  zeros,
} from '../simd/lanes';
import { PASS_TILE, TILE_STRIDE } from './pass';

/** 1.5·2^52: adding it leaves the nearest whole number in the low bits. */
const ROUNDING_SHIFT = 6755399441055744.0;

/** The bins of two values, in lanes 0 and 2 of an i32x4. `halfBins` is just under bins/2, so that u = ±1 stays inside. */
@inline
function binsOf(y: v128, halfBins: v128, centre: v128): v128 {
  const u = f64x2.div(y, f64x2.add(one<f64>(), f64x2.abs(y)));
  return f64x2.add(addProduct<f64>(centre, u, halfBins), f64x2.splat(ROUNDING_SHIFT));
}


@inline
function addSums(sums: usize, loss: f64, slope: f64, weightedSlope: f64): void {
  set(sums, 0, get(sums, 0) + loss);
  set(sums, 1, get(sums, 1) + slope);
  set(sums, 2, get(sums, 2) + weightedSlope);
}

/** Replaces n ≤ one tile of y by tanh y, for ρ = log cosh y = |y| − log(1 + |tanh y|). */
function applyLogCosh(n: i32, y: usize, sums: usize): void {
  let magnitudes = zeros(),
    slopes = magnitudes,
    weighted = magnitudes;
  // A product of a tile's factors, each at most 2, cannot overflow, so one logarithm serves them all.
  let factors = one<f64>();
  for (let left = n; left > 0; left -= 2, y += 16) {
    const u = loadPair(y, left);
    const tanh = tanhLanes<f64>(u);
    const slope = subtractProduct<f64>(one<f64>(), tanh, tanh);
    storePair(y, tanh, left);
    magnitudes = f64x2.add(magnitudes, f64x2.abs(u));
    factors = addProduct<f64>(factors, factors, f64x2.abs(tanh));
    slopes = f64x2.add(slopes, slope);
    weighted = addProduct<f64>(weighted, slope, f64x2.mul(u, u));
  }
  const loss = sumLanes<f64>(f64x2.sub(magnitudes, normalLogLanes<f64>(factors, zeros())));
  // The zero that pads an odd tail has slope 1.
  addSums(sums, loss, sumLanes<f64>(slopes) - <f64>(n & 1), sumLanes<f64>(weighted));
}

/** Replaces y by ψ(y), where bin b has ρ = c + a·y + s·y²/2 and its (a, s, c, unused) in the table. */
function applyTable(bins: i32, table: usize, n: i32, y: usize, sums: usize): void {
  const halfBins = f64x2.splat(0.5 * <f64>bins - 1e-9);
  const centre = f64x2.splat(0.5 * <f64>(bins - 1));
  let linearParts = zeros(),
    constants = linearParts,
    slopes = linearParts,
    weighted = linearParts;
  for (let left = n; left > 0; left -= 2, y += 16) {
    const u = loadPair(y, left);
    const index = binsOf(u, halfBins, centre);
    const firstEntry = table + ((<usize>i32x4.extract_lane(index, 0)) << 5);
    const secondEntry = table + ((<usize>i32x4.extract_lane(index, 2)) << 5);
    const first = v128.load(firstEntry);
    const second = v128.load(secondEntry);
    const intercept = v128.shuffle<f64>(first, second, 0, 2);
    let slope = v128.shuffle<f64>(first, second, 1, 3);
    let constant = v128.load64_lane(secondEntry, v128.load64_zero(firstEntry, 16), 1, 16);
    if (left == 1) {
      slope = keepLanes<f64>(slope, 1);
      constant = keepLanes<f64>(constant, 1);
    }
    const rise = f64x2.mul(slope, u);
    storePair(y, f64x2.add(intercept, rise), left);
    constants = f64x2.add(constants, constant);
    linearParts = addProduct<f64>(linearParts, intercept, u);
    slopes = f64x2.add(slopes, slope);
    weighted = addProduct<f64>(weighted, rise, u);
  }
  const weightedSlope = sumLanes<f64>(weighted);
  addSums(
    sums,
    sumLanes<f64>(f64x2.add(constants, linearParts)) + 0.5 * weightedSlope,
    sumLanes<f64>(slopes),
    weightedSlope,
  );
}

/**
 * With Y = W·Z for a square W of order m and Z of m × n, writes moments = ψ(Y)·Zᵀ, and in row i of `sums` the sums
 * over samples of ρ(y), ψ′(y) and ψ′(y)·y² for source i. With 0 `bins`, ρ is log cosh; otherwise row i of `tables`
 * holds four numbers for each bin. W and `moments` have one stride. `scratch` is sized by `passScratchSize`.
 */
export function likelihoodPass(
  m: i32,
  n: i32,
  w: usize,
  moments: usize,
  stride: i32,
  z: usize,
  zStride: i32,
  bins: i32,
  tables: usize,
  tableStride: i32,
  sums: usize,
  sumsStride: i32,
  scratch: usize,
): void {
  for (let i = 0; i < m; i++) memory.fill(at<f64>(sums, i * sumsStride), 0, 24);
  for (let start = 0; start < n; start += PASS_TILE) {
    const count = min(PASS_TILE, n - start);
    const tile = at<f64>(z, start);
    product<f64>(0, m, count, m, 1, w, stride, tile, zStride, 0, scratch, TILE_STRIDE);
    for (let i = 0; i < m; i++) {
      const y = at<f64>(scratch, i * TILE_STRIDE);
      if (bins == 0) applyLogCosh(count, y, at<f64>(sums, i * sumsStride));
      else applyTable(bins, at<f64>(tables, i * tableStride), count, y, at<f64>(sums, i * sumsStride));
    }
    product<f64>(TRANSPOSE_B, m, m, count, 1, scratch, TILE_STRIDE, tile, zStride, start == 0 ? 0 : 1, moments, stride);
  }
}

function addToHistogram(bins: i32, histogram: usize, n: i32, y: usize): void {
  const halfBins = f64x2.splat(0.5 * <f64>bins - 1e-9);
  const centre = f64x2.splat(0.5 * <f64>(bins - 1));
  for (; n > 0; n -= 2, y += 16) {
    const u = loadPair(y, n);
    const index = binsOf(u, halfBins, centre);
    const first = histogram + ((<usize>i32x4.extract_lane(index, 0)) << 4);
    v128.store(first, f64x2.add(v128.load(first), v128.shuffle<f64>(one<f64>(), u, 0, 2)));
    if (n == 1) return;
    const second = histogram + ((<usize>i32x4.extract_lane(index, 2)) << 4);
    v128.store(second, f64x2.add(v128.load(second), v128.shuffle<f64>(one<f64>(), u, 0, 3)));
  }
}

/** Row i of `histograms` receives, for each bin of source i of Y = W·Z, its count and the sum of its values. */
export function sourceHistograms(
  m: i32,
  n: i32,
  w: usize,
  wStride: i32,
  z: usize,
  zStride: i32,
  bins: i32,
  histograms: usize,
  stride: i32,
  scratch: usize,
): void {
  for (let i = 0; i < m; i++) memory.fill(at<f64>(histograms, i * stride), 0, at<f64>(0, 2 * bins));
  for (let start = 0; start < n; start += PASS_TILE) {
    const count = min(PASS_TILE, n - start);
    product<f64>(0, m, count, m, 1, w, wStride, at<f64>(z, start), zStride, 0, scratch, TILE_STRIDE);
    for (let i = 0; i < m; i++)
      addToHistogram(bins, at<f64>(histograms, i * stride), count, at<f64>(scratch, i * TILE_STRIDE));
  }
}
