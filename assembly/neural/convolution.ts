// Direct convolution with stride 1. One line of a window is a run of consecutive features, so no patches are copied,
// and the taps that fall on the padding are skipped.
//
// The input is an image of rows × cols × channels. The weights are filters × tall × wide × channels. The output is an
// image of (rows + 2·padRows − tall + 1) × (cols + 2·padCols − wide + 1) × filters, with padRows < tall, padCols < wide.

import { transpose } from '../dense/transpose';
import { addProduct, at, loadTail, storeTail, zeros } from '../simd/lanes';

/** One output pixel for `count` ≤ 4 filters, from a window of `lines` runs of `run` features. Steps are in bytes. */
function windowStrip(
  count: i32,
  lines: i32,
  run: i32,
  featureStep: usize,
  weights: usize,
  filterStep: usize,
  weightLineStep: usize,
  x: usize,
  lineStep: usize,
  out: usize,
): void {
  const w1 = weights + <usize>min(1, count - 1) * filterStep;
  const w2 = weights + <usize>min(2, count - 1) * filterStep;
  const w3 = weights + <usize>min(3, count - 1) * filterStep;
  const runBytes = at<f32>(0, run);
  for (const last = out + featureStep; out != last; out += 32, x += 32) {
    let c00 = zeros(),
      c01 = c00,
      c10 = c00,
      c11 = c00,
      c20 = c00,
      c21 = c00,
      c30 = c00,
      c31 = c00;
    for (let line = 0; line < lines; line++) {
      let offset = <usize>line * weightLineStep;
      let feature = x + <usize>line * lineStep;
      const end = offset + runBytes;
      do {
        const left = v128.load(feature);
        const right = v128.load(feature, 16);
        const a0 = v128.load32_splat(weights + offset);
        c00 = addProduct<f32>(c00, a0, left);
        c01 = addProduct<f32>(c01, a0, right);
        const a1 = v128.load32_splat(w1 + offset);
        c10 = addProduct<f32>(c10, a1, left);
        c11 = addProduct<f32>(c11, a1, right);
        const a2 = v128.load32_splat(w2 + offset);
        c20 = addProduct<f32>(c20, a2, left);
        c21 = addProduct<f32>(c21, a2, right);
        const a3 = v128.load32_splat(w3 + offset);
        c30 = addProduct<f32>(c30, a3, left);
        c31 = addProduct<f32>(c31, a3, right);
        feature += featureStep;
        offset += 4;
      } while (offset != end);
    }
    v128.store(out, c00);
    v128.store(out, c01, 16);
    if (count < 2) continue;
    v128.store(out + featureStep, c10);
    v128.store(out + featureStep, c11, 16);
    if (count < 3) continue;
    v128.store(out + 2 * featureStep, c20);
    v128.store(out + 2 * featureStep, c21, 16);
    if (count < 4) continue;
    v128.store(out + 3 * featureStep, c30);
    v128.store(out + 3 * featureStep, c31, 16);
  }
}

/** out = the cross-correlation of x with each filter, without a bias. They may not overlap. */
export function convolve(
  rows: i32,
  cols: i32,
  channels: i32,
  filters: i32,
  tall: i32,
  wide: i32,
  padRows: i32,
  padCols: i32,
  width: i32,
  weights: usize,
  x: usize,
  out: usize,
): void {
  const filterSize = tall * wide * channels;
  for (let top = -padRows; top + tall <= rows + padRows; top++) {
    for (let left = -padCols; left + wide <= cols + padCols; left++) {
      const row = max(top, 0);
      const col = max(left, 0);
      for (let f = 0; f < filters; f += 4) {
        windowStrip(
          min(4, filters - f),
          min(top + tall, rows) - row,
          (min(left + wide, cols) - col) * channels,
          at<f32>(0, width),
          at<f32>(weights, f * filterSize + ((row - top) * wide + col - left) * channels),
          at<f32>(0, filterSize),
          at<f32>(0, wide * channels),
          at<f32>(x, (row * cols + col) * channels * width),
          at<f32>(0, cols * channels * width),
          at<f32>(out, f * width),
        );
      }
      out = at<f32>(out, filters * width);
    }
  }
}

/** Adds the sums of the lanes of a, b, c and d to the first `count` elements at `target`. */
@inline
function addSums(target: usize, count: i32, a: v128, b: v128, c: v128, d: v128): void {
  const ab = f32x4.add(v128.shuffle<f32>(a, b, 0, 4, 1, 5), v128.shuffle<f32>(a, b, 2, 6, 3, 7));
  const cd = f32x4.add(v128.shuffle<f32>(c, d, 0, 4, 1, 5), v128.shuffle<f32>(c, d, 2, 6, 3, 7));
  const sums = f32x4.add(v128.shuffle<f64>(ab, cd, 0, 2), v128.shuffle<f64>(ab, cd, 1, 3));
  if (count >= 4) v128.store(target, f32x4.add(v128.load(target), sums));
  else storeTail<f32>(target, f32x4.add(loadTail<f32>(target, count), sums), count);
}

/** For one filter or a pair, adds to a run of the gradient its sum over `pixels` neighbours and over the samples. */
function gradientStrip(
  pair: bool,
  pixels: i32,
  run: i32,
  featureStep: usize,
  delta: usize,
  deltaPixelStep: usize,
  x: usize,
  pixelStep: usize,
  gradient: usize,
  filterStep: usize,
): void {
  const second = pair ? featureStep : 0;
  for (; run > 0; run -= 4, x += 4 * featureStep, gradient += 16) {
    const step1 = <usize>min(1, run - 1) * featureStep;
    const step2 = <usize>min(2, run - 1) * featureStep;
    const step3 = <usize>min(3, run - 1) * featureStep;
    let c00 = zeros(),
      c01 = c00,
      c02 = c00,
      c03 = c00,
      c10 = c00,
      c11 = c00,
      c12 = c00,
      c13 = c00;
    for (let pixel = 0; pixel < pixels; pixel++) {
      let d = delta + <usize>pixel * deltaPixelStep;
      let p = x + <usize>pixel * pixelStep;
      const end = p + featureStep;
      do {
        const d0 = v128.load(d);
        const d1 = v128.load(d + second);
        const x0 = v128.load(p);
        c00 = addProduct<f32>(c00, d0, x0);
        c10 = addProduct<f32>(c10, d1, x0);
        const x1 = v128.load(p + step1);
        c01 = addProduct<f32>(c01, d0, x1);
        c11 = addProduct<f32>(c11, d1, x1);
        const x2 = v128.load(p + step2);
        c02 = addProduct<f32>(c02, d0, x2);
        c12 = addProduct<f32>(c12, d1, x2);
        const x3 = v128.load(p + step3);
        c03 = addProduct<f32>(c03, d0, x3);
        c13 = addProduct<f32>(c13, d1, x3);
        d += 16;
        p += 16;
      } while (p != end);
    }
    addSums(gradient, run, c00, c01, c02, c03);
    if (pair) addSums(gradient + filterStep, run, c10, c11, c12, c13);
  }
}

/** Adds to `gradient`, which is laid out like the weights, given `delta`, the gradient in the output of `convolve`. */
export function convolveWeightGradient(
  rows: i32,
  cols: i32,
  channels: i32,
  filters: i32,
  tall: i32,
  wide: i32,
  padRows: i32,
  padCols: i32,
  width: i32,
  x: usize,
  delta: usize,
  gradient: usize,
): void {
  const filterSize = tall * wide * channels;
  for (let top = -padRows; top + tall <= rows + padRows; top++) {
    for (let left = -padCols; left + wide <= cols + padCols;) {
      // The windows that lie wholly inside a line share their taps, so they are summed in one go.
      const pixels = left < 0 ? 1 : max(1, cols - wide + 1 - left);
      const col = max(left, 0);
      for (let row = max(top, 0); row < min(top + tall, rows); row++) {
        for (let f = 0; f < filters; f += 2) {
          gradientStrip(
            f + 1 < filters,
            pixels,
            (min(left + wide, cols) - col) * channels,
            at<f32>(0, width),
            at<f32>(delta, f * width),
            at<f32>(0, filters * width),
            at<f32>(x, (row * cols + col) * channels * width),
            at<f32>(0, channels * width),
            at<f32>(gradient, f * filterSize + ((row - top) * wide + col - left) * channels),
            at<f32>(0, filterSize),
          );
        }
      }
      left += pixels;
      delta = at<f32>(delta, pixels * filters * width);
    }
  }
}

/** out (channels × taps × filters) = the weights with their taps reversed. Convolving by them is the backward pass. */
export function flipFilters(filters: i32, taps: i32, channels: i32, weights: usize, out: usize): void {
  for (let tap = 0; tap < taps; tap++) {
    const target = at<f32>(out, (taps - 1 - tap) * filters);
    transpose<f32>(filters, channels, at<f32>(weights, tap * channels), taps * channels, target, taps * filters);
  }
}
