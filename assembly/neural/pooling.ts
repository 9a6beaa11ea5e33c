// Pooling of an image of rows × cols pixels over squares of side `size` that do not overlap. A square that the edge
// cuts short is pooled as it is. Each pixel is `run` = channels·width consecutive elements.

import { at, splat } from '../simd/lanes';

/** out = the greatest value of each square, or its mean. */
export function pool(greatest: bool, rows: i32, cols: i32, size: i32, run: i32, x: usize, out: usize): void {
  const bytes = at<f32>(0, run);
  for (let top = 0; top < rows; top += size) {
    for (let left = 0; left < cols; left += size, out += bytes) {
      const tall = min(size, rows - top);
      const wide = min(size, cols - left);
      const share = splat<f32>(1.0 / <f64>(tall * wide));
      for (let tap = 0; tap < tall * wide; tap++) {
        const source = at<f32>(x, ((top + tap / wide) * cols + left + (tap % wide)) * run);
        for (let i: usize = 0; i != bytes; i += 16) {
          let value = v128.load(source + i);
          if (!greatest) value = f32x4.mul(value, share);
          if (tap > 0) value = greatest ? f32x4.pmax(v128.load(out + i), value) : f32x4.add(v128.load(out + i), value);
          v128.store(out + i, value);
        }
      }
    }
  }
}

/** out = the gradient in x, from `delta`, that in y = pool(x). The first of tied maxima gets it all. `delta` is spoilt. */
export function poolBackward(
  greatest: bool,
  rows: i32,
  cols: i32,
  size: i32,
  run: i32,
  x: usize,
  y: usize,
  delta: usize,
  out: usize,
): void {
  const bytes = at<f32>(0, run);
  for (let top = 0; top < rows; top += size) {
    for (let left = 0; left < cols; left += size, y += bytes, delta += bytes) {
      const tall = min(size, rows - top);
      const wide = min(size, cols - left);
      const share = splat<f32>(1.0 / <f64>(tall * wide));
      for (let tap = 0; tap < tall * wide; tap++) {
        const pixel = at<f32>(0, ((top + tap / wide) * cols + left + (tap % wide)) * run);
        for (let i: usize = 0; i != bytes; i += 16) {
          const unspent = v128.load(delta + i);
          if (greatest) {
            const wins = f32x4.eq(v128.load(x + pixel + i), v128.load(y + i));
            v128.store(out + pixel + i, v128.and(unspent, wins));
            v128.store(delta + i, v128.andnot(unspent, wins));
          } else {
            v128.store(out + pixel + i, f32x4.mul(unspent, share));
          }
        }
      }
    }
  }
}
