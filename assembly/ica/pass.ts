// The fused pass of FastICA: Y = W·Z, then g(Y), then g(Y)·Zᵀ, one tile of samples at a time, so that the data
// cross memory once and Y never exists whole.

import { product, TRANSPOSE_B } from '../dense/product';
import { at, get, set } from '../simd/lanes';
import { addWidened, narrow } from '../vector/arithmetic';
import { applyNonlinearity } from './nonlinearity';

/** Samples in a tile. */
export const PASS_TILE = 256;
/** A little more than a tile, so that its rows do not share cache sets. */
export const TILE_STRIDE = PASS_TILE + 16;

/** f64 elements of scratch that a pass needs. */
export function passScratchSize(sources: i32, channels: i32): i32 {
  return (sources + channels) * TILE_STRIDE + sources * channels;
}

/**
 * With Y = W·Z for W of sources × channels and Z of channels × n, writes the sums over samples
 *
 *     moments (sources × channels) = g(Y)·Zᵀ        slopes (sources) = Σ g′(Y),
 *
 * where row i of `descriptions` says what g is for source i. W and `moments` have one stride. Everything passed is
 * f64: T is the precision inside a tile, and the tiles are added up in f64.
 */
export function fusedPass<T>(
  sources: i32,
  channels: i32,
  n: i32,
  w: usize,
  moments: usize,
  stride: i32,
  z: usize,
  zStride: i32,
  descriptions: usize,
  descriptionStride: i32,
  slopes: usize,
  scratch: usize,
): void {
  const single = sizeof<T>() == 4;
  const y = scratch;
  const narrowZ = at<T>(y, sources * TILE_STRIDE);
  const smallW = single ? at<T>(narrowZ, channels * TILE_STRIDE) : w;
  const smallMoments = single ? at<T>(smallW, sources * channels) : moments;
  const smallStride = single ? channels : stride;
  for (let i = 0; i < sources; i++) {
    if (single) narrow(channels, at<f64>(w, i * stride), at<T>(smallW, i * channels));
    memory.fill(at<f64>(moments, i * stride), 0, at<f64>(0, channels));
    set(slopes, i, 0);
  }
  for (let start = 0; start < n; start += PASS_TILE) {
    const count = min(PASS_TILE, n - start);
    for (let j = 0; single && j < channels; j++) {
      narrow(count, at<f64>(z, j * zStride + start), at<T>(narrowZ, j * TILE_STRIDE));
    }
    const tile = single ? narrowZ : at<f64>(z, start);
    const tileStride = single ? TILE_STRIDE : zStride;
    product<T>(0, sources, count, channels, 1, smallW, smallStride, tile, tileStride, 0, y, TILE_STRIDE);
    for (let i = 0; i < sources; i++) {
      const row = at<T>(y, i * TILE_STRIDE);
      set(
        slopes,
        i,
        get(slopes, i) + applyNonlinearity<T>(at<f64>(descriptions, i * descriptionStride), count, row, row),
      );
    }
    product<T>(
      TRANSPOSE_B,
      sources,
      channels,
      count,
      1,
      y,
      TILE_STRIDE,
      tile,
      tileStride,
      single ? 0 : 1,
      smallMoments,
      smallStride,
    );
    for (let i = 0; single && i < sources; i++) {
      addWidened(channels, at<T>(smallMoments, i * channels), at<f64>(moments, i * stride));
    }
  }
}
