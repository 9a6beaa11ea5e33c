// Arithmetic on n ≥ 0 contiguous f64 elements. An output may be one of the inputs, but may not overlap it in part.

import { addProduct, at, get, set } from '../simd/lanes';

/** out = (x + shift)·factor. */
export function shiftScale(n: i32, x: usize, shift: f64, factor: f64, out: usize): void {
  const shifts = f64x2.splat(shift);
  const factors = f64x2.splat(factor);
  let i = 0;
  for (; i + 2 <= n; i += 2) {
    v128.store(at<f64>(out, i), f64x2.mul(f64x2.add(v128.load(at<f64>(x, i)), shifts), factors));
  }
  if (i < n) set(out, i, (get(x, i) + shift) * factor);
}

/** x = factor·x. */
@inline
export function scale(n: i32, x: usize, factor: f64): void {
  shiftScale(n, x, 0, factor, x);
}

/** y = y + factor·x. */
export function addScaled(n: i32, factor: f64, x: usize, y: usize): void {
  const factors = f64x2.splat(factor);
  let i = 0;
  for (; i + 2 <= n; i += 2) {
    v128.store(at<f64>(y, i), addProduct<f64>(v128.load(at<f64>(y, i)), factors, v128.load(at<f64>(x, i))));
  }
  if (i < n) set(y, i, get(y, i) + factor * get(x, i));
}

/** out = x∘y. */
export function multiplyEntries(n: i32, x: usize, y: usize, out: usize): void {
  let i = 0;
  for (; i + 2 <= n; i += 2) {
    v128.store(at<f64>(out, i), f64x2.mul(v128.load(at<f64>(x, i)), v128.load(at<f64>(y, i))));
  }
  if (i < n) set(out, i, get(x, i) * get(y, i));
}

export function swap(n: i32, x: usize, y: usize): void {
  let i = 0;
  for (; i + 2 <= n; i += 2) {
    const kept = v128.load(at<f64>(x, i));
    v128.store(at<f64>(x, i), v128.load(at<f64>(y, i)));
    v128.store(at<f64>(y, i), kept);
  }
  if (i < n) {
    const kept = get(x, i);
    set(x, i, get(y, i));
    set(y, i, kept);
  }
}

/** out (f32) = x, rounded. They may not overlap. */
export function narrow(n: i32, x: usize, out: usize): void {
  let i = 0;
  for (; i + 4 <= n; i += 4) {
    const low = f32x4.demote_f64x2_zero(v128.load(at<f64>(x, i)));
    const high = f32x4.demote_f64x2_zero(v128.load(at<f64>(x, i), 16));
    v128.store(at<f32>(out, i), v128.shuffle<f64>(low, high, 0, 2));
  }
  for (; i < n; i++) store<f32>(at<f32>(out, i), <f32>get(x, i));
}

/** y = y + x, where x is f32. */
export function addWidened(n: i32, x: usize, y: usize): void {
  let i = 0;
  for (; i + 2 <= n; i += 2) {
    const wide = f64x2.promote_low_f32x4(v128.load64_zero(at<f32>(x, i)));
    v128.store(at<f64>(y, i), f64x2.add(v128.load(at<f64>(y, i)), wide));
  }
  if (i < n) set(y, i, get(y, i) + <f64>load<f32>(at<f32>(x, i)));
}

/** Adds factor·x to each row of A (rows × n). */
export function addToRows(rows: i32, n: i32, factor: f64, x: usize, a: usize, stride: i32): void {
  for (; rows > 0; rows--, a = at<f64>(a, stride)) addScaled(n, factor, x, a);
}

/** out[i] = x[indices[i]], where the n indices are whole numbers held as f64. SIMD has no gather instruction. */
export function gather(n: i32, indices: usize, x: usize, out: usize): void {
  for (let i = 0; i < n; i++) set(out, i, get(x, <i32>get(indices, i)));
}

/** Adds x[i] to out[indices[i]]: the reverse of `gather`. */
export function scatterAdd(n: i32, indices: usize, x: usize, out: usize): void {
  for (let i = 0; i < n; i++) set(out, <i32>get(indices, i), get(out, <i32>get(indices, i)) + get(x, i));
}
