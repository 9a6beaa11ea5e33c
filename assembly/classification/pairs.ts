// Sums over a list of pairs of rows. `first` and `second` hold the rows' numbers as f64.

import { addProduct, at, get, loadPair, set, storePair, subtractProduct, sumLanes, zeros } from '../simd/lanes';

/** Adding 2⁵² leaves a whole number in the low bits, without the range checks of a conversion. */
@inline
function rowOffset(indices: usize, k: i32, stride: i32): i32 {
  return <i32>reinterpret<i64>(get(indices, k) + 4503599627370496.0) * stride;
}

/** out[k] = ‖x[first[k]] − x[second[k]]‖², for rows of `width` numbers. */
export function pairSquares(
  pairs: i32,
  first: usize,
  second: usize,
  width: i32,
  x: usize,
  stride: i32,
  out: usize,
): void {
  for (let k = 0; k < pairs; k++) {
    let a = at<f64>(x, rowOffset(first, k, stride));
    let b = at<f64>(x, rowOffset(second, k, stride));
    let low = zeros();
    let high = low;
    let left = width;
    for (; left >= 4; left -= 4, a += 32, b += 32) {
      const near = f64x2.sub(v128.load(a), v128.load(b));
      const far = f64x2.sub(v128.load(a, 16), v128.load(b, 16));
      low = addProduct<f64>(low, near, near);
      high = addProduct<f64>(high, far, far);
    }
    for (; left > 0; left -= 2, a += 16, b += 16) {
      const rest = f64x2.sub(loadPair(a, left), loadPair(b, left));
      low = addProduct<f64>(low, rest, rest);
    }
    set(out, k, sumLanes<f64>(f64x2.add(low, high)));
  }
}

/** out += L·x, for the Laplacian L of the graph that has the pairs as links. out may not overlap x. */
export function addPairLaplacian(
  pairs: i32,
  first: usize,
  second: usize,
  weights: usize,
  width: i32,
  x: usize,
  stride: i32,
  out: usize,
  outStride: i32,
): void {
  for (let k = 0; k < pairs; k++) {
    const weight = v128.load64_splat(at<f64>(weights, k));
    let a = at<f64>(x, rowOffset(first, k, stride));
    let b = at<f64>(x, rowOffset(second, k, stride));
    let aOut = at<f64>(out, rowOffset(first, k, outStride));
    let bOut = at<f64>(out, rowOffset(second, k, outStride));
    for (let left = width; left > 0; left -= 2, a += 16, b += 16, aOut += 16, bOut += 16) {
      const difference = f64x2.sub(loadPair(a, left), loadPair(b, left));
      storePair(aOut, addProduct<f64>(loadPair(aOut, left), weight, difference), left);
      storePair(bOut, subtractProduct<f64>(loadPair(bOut, left), weight, difference), left);
    }
  }
}
