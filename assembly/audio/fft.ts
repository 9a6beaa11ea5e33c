// Fourier transforms of real frames whose `size` is a power of two, from 4 on. A frame is read as size/2 complex numbers
// and transformed by Stockham's passes of radix 4, which need no reordering.
//
// A spectrum is size/2 + 1 complex numbers. `roots` holds exp(−2πik/size) for k < 3·size/4, and `scratch` 2·(size + 2)
// numbers.

import { addProduct, at, loadPair, zeros } from '../simd/lanes';
import { conjugate, timesAt, timesI } from './complex';

/** Splits each of `run` interleaved transforms in four. All distances are in bytes. */
function radixFour(quarter: usize, run: usize, roots: usize, x: usize, y: usize): void {
  for (let offset: usize = 0; offset < quarter; offset += run, y += run * 3) {
    const w1 = roots + offset * 2;
    const w2 = roots + offset * 4;
    const w3 = roots + offset * 6;
    for (const end = x + run; x < end; x += 16, y += 16) {
      const a = v128.load(x);
      const b = v128.load(x + quarter);
      const c = v128.load(x + quarter * 2);
      const d = v128.load(x + quarter * 3);
      const evenSum = f64x2.add(a, c);
      const evenGap = f64x2.sub(a, c);
      const oddSum = f64x2.add(b, d);
      const oddGap = timesI(f64x2.sub(b, d));
      v128.store(y, f64x2.add(evenSum, oddSum));
      v128.store(y + run, timesAt(f64x2.sub(evenGap, oddGap), w1));
      v128.store(y + run * 2, timesAt(f64x2.sub(evenSum, oddSum), w2));
      v128.store(y + run * 3, timesAt(f64x2.add(evenGap, oddGap), w3));
    }
  }
}

/** Transforms the size/2 complex numbers in x, and returns whichever of x and y holds the result. */
function complexTransform(size: i32, roots: usize, x: usize, y: usize): usize {
  const bytes = at<f64>(0, size);
  let run: usize = 16;
  for (; run * 4 <= bytes; run *= 4) {
    radixFour(bytes / 4, run, roots, x, y);
    const spare = x;
    x = y;
    y = spare;
  }
  if (run == bytes) return x;
  for (let p = x; p < x + run; p += 16) {
    const a = v128.load(p);
    const b = v128.load(p + run);
    v128.store(p, f64x2.add(a, b));
    v128.store(p + run, f64x2.sub(a, b));
  }
  return x;
}

/** From the complex transform, with its first entry repeated at the end, to the real one. On conjugates it goes back. */
function untangle(size: i32, roots: usize, z: usize, out: usize): void {
  const half = f64x2.splat(0.5);
  for (let low: usize = 0, high = at<f64>(0, size); low <= high; low += 16, high -= 16) {
    const a = f64x2.mul(half, v128.load(z + low));
    const b = f64x2.mul(half, conjugate(v128.load(z + high)));
    const even = f64x2.add(a, b);
    const odd = timesAt(timesI(f64x2.sub(b, a)), roots + low);
    v128.store(out + low, f64x2.add(even, odd));
    v128.store(out + high, conjugate(f64x2.sub(even, odd)));
  }
}

/** Row t of `out` = the spectrum of window∘signal[t·hop …], padded with zeros from the window's `length` to `size`. */
export function shortTimeSpectra(
  size: i32,
  length: i32,
  hop: i32,
  frames: i32,
  signal: usize,
  window: usize,
  roots: usize,
  scratch: usize,
  out: usize,
  outStride: i32,
): void {
  for (let t = 0; t < frames; t++, signal = at<f64>(signal, hop), out = at<f64>(out, outStride)) {
    let i = 0;
    for (; i < length; i += 2) {
      const left = length - i;
      v128.store(
        at<f64>(scratch, i),
        f64x2.mul(loadPair(at<f64>(signal, i), left), loadPair(at<f64>(window, i), left)),
      );
    }
    for (; i < size; i += 2) v128.store(at<f64>(scratch, i), zeros());
    const z = complexTransform(size, roots, scratch, at<f64>(scratch, size + 2));
    v128.store(at<f64>(z, size), v128.load(z));
    untangle(size, roots, z, out);
  }
}

/** Adds window∘(the frame whose spectrum is row t) to signal[t·hop …]. The first and last bins must be real. */
export function overlapAdd(
  size: i32,
  hop: i32,
  frames: i32,
  spectra: usize,
  stride: i32,
  window: usize,
  roots: usize,
  scratch: usize,
  signal: usize,
): void {
  const spare = at<f64>(scratch, size + 2);
  const factor = conjugate(f64x2.splat(2 / <f64>size));
  for (let t = 0; t < frames; t++, signal = at<f64>(signal, hop), spectra = at<f64>(spectra, stride)) {
    for (let i = 0; i <= size; i += 2) v128.store(at<f64>(spare, i), conjugate(v128.load(at<f64>(spectra, i))));
    untangle(size, roots, spare, scratch);
    const z = complexTransform(size, roots, scratch, spare);
    for (let i = 0; i < size; i += 2) {
      const frame = f64x2.mul(factor, v128.load(at<f64>(z, i)));
      const address = at<f64>(signal, i);
      v128.store(address, addProduct<f64>(v128.load(address), frame, v128.load(at<f64>(window, i))));
    }
  }
}
