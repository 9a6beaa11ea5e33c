// One frequency bin of two channels. `first` and `second` each hold a row of n real parts and, `stride` later, a row of
// imaginary parts. A complex 2 × 2 matrix is 8 numbers, row by row, each real part before its imaginary one.

import { addProduct, at, get, loadPair, set, subtractProduct, sumLanes, zeros } from '../simd/lanes';
import { conjugate, timesAt } from './complex';

const MOMENTS = memory.data(64, 16);
const SIGN_AND_ONE = memory.data<f64>([-0.0, -0.0, 1, 1], 16);

/** out (4) = the means of |x₁|², |x₂|², and the real and imaginary parts of x₁·x₂*. */
export function binCovariance(n: i32, first: usize, second: usize, stride: i32, out: usize): void {
  let power1 = zeros(),
    power2 = power1,
    real = power1,
    imaginary = power1;
  for (let left = n; left > 0; left -= 2, first += 16, second += 16) {
    const a = loadPair(first, left);
    const b = loadPair(at<f64>(first, stride), left);
    const c = loadPair(second, left);
    const d = loadPair(at<f64>(second, stride), left);
    power1 = addProduct<f64>(addProduct<f64>(power1, a, a), b, b);
    power2 = addProduct<f64>(addProduct<f64>(power2, c, c), d, d);
    real = addProduct<f64>(addProduct<f64>(real, a, c), b, d);
    imaginary = subtractProduct<f64>(addProduct<f64>(imaginary, b, c), a, d);
  }
  set(out, 0, sumLanes<f64>(power1) / n);
  set(out, 1, sumLanes<f64>(power2) / n);
  set(out, 2, sumLanes<f64>(real) / n);
  set(out, 3, sumLanes<f64>(imaginary) / n);
}

/** −1, 0 or 1. */
@inline
function sign(x: v128): v128 {
  const unit = v128.or(v128.and(x, v128.load(SIGN_AND_ONE)), v128.load(SIGN_AND_ONE, 16));
  return v128.and(unit, f64x2.ne(x, zeros()));
}

/** Adds Σ φ(y)·x₁* and Σ φ(y)·x₂* to out (4), for the output y of one row of W, over n frames taken `width` at a time. */
@inline
function addMoments(width: i32, n: i32, first: usize, second: usize, stride: i32, row: usize, out: usize): void {
  const p = v128.load64_splat(row);
  const q = v128.load64_splat(row, 8);
  const r = v128.load64_splat(row, 16);
  const s = v128.load64_splat(row, 24);
  let real1 = zeros(),
    imaginary1 = real1,
    real2 = real1,
    imaginary2 = real1;
  for (; n > 0; n -= width, first += 16, second += 16) {
    const a = loadPair(first, width);
    const b = loadPair(at<f64>(first, stride), width);
    const c = loadPair(second, width);
    const d = loadPair(at<f64>(second, stride), width);
    const u = sign(f64x2.sub(addProduct<f64>(f64x2.mul(p, a), r, c), addProduct<f64>(f64x2.mul(q, b), s, d)));
    const v = sign(f64x2.add(addProduct<f64>(f64x2.mul(p, b), r, d), addProduct<f64>(f64x2.mul(q, a), s, c)));
    real1 = f64x2.add(real1, addProduct<f64>(f64x2.mul(u, a), v, b));
    imaginary1 = f64x2.add(imaginary1, subtractProduct<f64>(f64x2.mul(v, a), u, b));
    real2 = f64x2.add(real2, addProduct<f64>(f64x2.mul(u, c), v, d));
    imaginary2 = f64x2.add(imaginary2, subtractProduct<f64>(f64x2.mul(v, c), u, d));
  }
  set(out, 0, get(out, 0) + sumLanes<f64>(real1));
  set(out, 1, get(out, 1) + sumLanes<f64>(imaginary1));
  set(out, 2, get(out, 2) + sumLanes<f64>(real2));
  set(out, 3, get(out, 3) + sumLanes<f64>(imaginary2));
}

/** One row of W at a time fits the registers. */
function signMoments(n: i32, first: usize, second: usize, stride: i32, row: usize, out: usize): void {
  v128.store(out, zeros());
  v128.store(out, zeros(), 16);
  addMoments(2, n & ~1, first, second, stride, row, out);
  if (n & 1) addMoments(1, 1, at<f64>(first, n - 1), at<f64>(second, n - 1), stride, row, out);
}

/** A row of Σ φ·xᴴ times the conjugate of a row of W: an entry of Σ φ·yᴴ. */
@inline
function againstOutput(moments: usize, row: usize): v128 {
  return f64x2.add(timesAt(conjugate(v128.load(row)), moments), timesAt(conjugate(v128.load(row, 16)), moments + 16));
}

/** `iterations` steps W ← W + step·(I − mean φ(y)·yᴴ)·W, where y = Wx and φ(y) = sgn Re y + i·sgn Im y. */
export function unmixBin(n: i32, first: usize, second: usize, stride: i32, step: f64, iterations: i32, w: usize): void {
  const growth = f64x2.splat(1 + step);
  const rate = f64x2.splat(step / n);
  for (; iterations > 0; iterations--) {
    signMoments(n, first, second, stride, w, MOMENTS);
    signMoments(n, first, second, stride, w + 32, MOMENTS + 32);
    for (let row = MOMENTS; row < MOMENTS + 64; row += 32) {
      const g1 = againstOutput(row, w);
      const g2 = againstOutput(row, w + 32);
      v128.store(row, f64x2.add(timesAt(g1, w), timesAt(g2, w + 32)));
      v128.store(row, f64x2.add(timesAt(g1, w + 16), timesAt(g2, w + 48)), 16);
    }
    for (let k: usize = 0; k < 64; k += 16)
      v128.store(w + k, subtractProduct<f64>(f64x2.mul(growth, v128.load(w + k)), rate, v128.load(MOMENTS + k)));
  }
}

/** x₁ ← h₁·x₁ + h₂·x₂ in each bin of two spectra. `filter` holds the complex h₁ and h₂ of each bin in turn. */
export function combineSpectra(bins: i32, filter: usize, first: usize, second: usize): void {
  for (; bins > 0; bins--, filter += 32, first += 16, second += 16)
    v128.store(first, f64x2.add(timesAt(v128.load(first), filter), timesAt(v128.load(second), filter + 16)));
}
