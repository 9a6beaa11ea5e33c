// The pieces of a fast Fourier transform. A complex number is one vector: its real part, then its imaginary part.

import { addProduct } from '../simd/lanes';


@inline
function times(a: v128, b: v128): v128 {
  const turned = v128.shuffle<f64>(f64x2.neg(a), a, 1, 2);
  return addProduct<f64>(f64x2.mul(a, v128.shuffle<f64>(b, b, 0, 0)), turned, v128.shuffle<f64>(b, b, 1, 1));
}

/** x = x∘y, for n complex numbers. */
export function multiplyComplex(n: i32, x: usize, y: usize): void {
  for (; n > 0; n--, x += 16, y += 16) v128.store(x, times(v128.load(x), v128.load(y)));
}

/**
 * One pass of Stockham's transform of n complex numbers, a power of two. The passes with `run` = 1, 2, …, n/2, each
 * reading what the last wrote, leave the transform in its natural order. Root k of the n/2 is exp(−2πik/n).
 */
export function fourierPass(n: i32, run: i32, from: usize, to: usize, roots: usize): void {
  const half = <usize>n * 8;
  const bytes = <usize>run * 16;
  for (const end = from + half; from < end; to += bytes, roots += bytes) {
    const root = v128.load(roots);
    for (const stop = from + bytes; from < stop; from += 16, to += 16) {
      const a = v128.load(from);
      const b = v128.load(from + half);
      v128.store(to, f64x2.add(a, b));
      v128.store(to + bytes, times(f64x2.sub(a, b), root));
    }
  }
}
