import { at, zeros } from '../simd/lanes';
import { conjugate, timesAt } from './complex';

/** out = Σ conj(X[t])∘Y[t] over `frames` rows of `bins` complex numbers: the spectrum of the summed cross-correlations. */
export function crossSpectrum(
  bins: i32,
  frames: i32,
  x: usize,
  xStride: i32,
  y: usize,
  yStride: i32,
  out: usize,
): void {
  const length = at<f64>(0, 2 * bins);
  for (let p: usize = 0; p < length; p += 16) v128.store(out + p, zeros());
  for (let t = 0; t < frames; t++, x = at<f64>(x, xStride), y = at<f64>(y, yStride)) {
    for (let p: usize = 0; p < length; p += 16)
      v128.store(out + p, f64x2.add(v128.load(out + p), timesAt(conjugate(v128.load(x + p)), y + p)));
  }
}
