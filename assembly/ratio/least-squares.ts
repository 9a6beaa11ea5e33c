// The inner loops of uLSIF.

import { decayLanes, one } from '../simd/elementary';
import { addProduct, at, loadPair, storePair, subtractProduct, sumLanes, zeros } from '../simd/lanes';

/** out = exp(−factor·x) for x ≥ 0, but 0 below 1e-100, so that products of these values never turn subnormal. */
export function decayEntries(n: i32, x: usize, factor: f64, out: usize): void {
  const factors = f64x2.splat(-factor);
  const least = f64x2.splat(1e-100);
  for (; n > 0; n -= 2, x += 16, out += 16) {
    const value = decayLanes<f64>(f64x2.mul(factors, loadPair(x, n)));
    storePair(out, v128.and(value, f64x2.ge(value, least)), n);
  }
}

/** x = x⁴ for x in [0, 1], but 0 below 1e-100. That halves the bandwidth of Gaussian kernel values. */
export function fourthPowers(n: i32, x: usize): void {
  const least = f64x2.splat(1e-25);
  for (; n > 0; n -= 2, x += 16) {
    const value = loadPair(x, n);
    const kept = v128.and(value, f64x2.ge(value, least));
    const square = f64x2.mul(kept, kept);
    storePair(x, f64x2.mul(square, square), n);
  }
}

/**
 * The rank-2 downdate that leaves out one numerator row u and one denominator row v, for each of n pairs.
 *
 * With A = a·PᵀP + c·QᵀQ + λI and g = A⁻¹Pᵀ1, `forms` has the rows uᵀA⁻¹u, uᵀA⁻¹v, vᵀA⁻¹v, uᵀg and vᵀg. The fit
 * without the pair is θ = share·(g − A⁻¹u) + x·A⁻¹u + y·A⁻¹v. The first two rows become x − share and y, and the last
 * two uᵀθ and vᵀθ.
 */
export function leavePairsOut(n: i32, forms: usize, stride: i32, a: f64, c: f64, share: f64): void {
  const step = at<f64>(0, stride);
  const aLanes = f64x2.splat(a);
  const cLanes = f64x2.splat(c);
  const shares = f64x2.splat(share);
  for (; n > 0; n -= 2, forms += 16) {
    const uu = loadPair(forms, n);
    const uv = loadPair(forms + step, n);
    const vv = loadPair(forms + 2 * step, n);
    const ut = f64x2.mul(shares, f64x2.sub(loadPair(forms + 3 * step, n), uu));
    const vt = f64x2.mul(shares, f64x2.sub(loadPair(forms + 4 * step, n), uv));
    const restU = subtractProduct<f64>(one<f64>(), aLanes, uu);
    const restV = subtractProduct<f64>(one<f64>(), cLanes, vv);
    const aCross = f64x2.mul(aLanes, uv);
    const cCross = f64x2.mul(cLanes, uv);
    const inverse = f64x2.div(one<f64>(), subtractProduct<f64>(f64x2.mul(restU, restV), aCross, cCross));
    const x = f64x2.mul(f64x2.mul(aLanes, inverse), addProduct<f64>(f64x2.mul(restV, ut), cCross, vt));
    const y = f64x2.mul(f64x2.mul(cLanes, inverse), addProduct<f64>(f64x2.mul(restU, vt), aCross, ut));
    storePair(forms, f64x2.sub(x, shares), n);
    storePair(forms + step, y, n);
    storePair(forms + 3 * step, addProduct<f64>(addProduct<f64>(ut, x, uu), y, uv), n);
    storePair(forms + 4 * step, addProduct<f64>(addProduct<f64>(vt, x, uv), y, vv), n);
  }
}

/** Σ(square·r² + linear·r) over r = max(0, x). */
export function clippedQuadratic(n: i32, x: usize, square: f64, linear: f64): f64 {
  let squares = zeros();
  let sums = squares;
  for (; n > 0; n -= 2, x += 16) {
    const r = f64x2.pmax(loadPair(x, n), zeros());
    squares = addProduct<f64>(squares, r, r);
    sums = f64x2.add(sums, r);
  }
  return square * sumLanes<f64>(squares) + linear * sumLanes<f64>(sums);
}
