// The entrywise terms of the alpha and Kompass divergences between data x and a fit u.

import { at, get, loadPair, set, storePair } from '../simd/lanes';
import { multiplyEntries, shiftScale } from '../vector/arithmetic';
import { clamp, divideEntries, squareRoots } from '../vector/entrywise';
import { expF64, logF64 } from '../vector/maps';
import { dot } from '../vector/reductions';

/** For data of mean 1, these floors keep every power up to the tenth finite. */
const LEAST_FIT = 1e-20;
const LEAST_RATIO = 1e-28;

/** out = x^exponent for x ≥ 0. `out` may be x. */
export function raiseEntries(n: i32, x: usize, exponent: f64, out: usize): void {
  if (exponent == 1) shiftScale(n, x, 0, 1, out);
  else if (exponent == 2) multiplyEntries(n, x, x, out);
  else if (exponent == 0.5) squareRoots(n, x, out);
  else if (exponent == 0) clamp(n, x, 1, 1, out);
  else if (exponent == -1) {
    const ones = f64x2.splat(1);
    for (let i = 0; i < n; i += 2) storePair(at<f64>(out, i), f64x2.div(ones, loadPair(at<f64>(x, i), n - i)), n - i);
  } else {
    logF64(n, x, out);
    shiftScale(n, out, 0, exponent, out);
    expF64(n, out, out);
  }
}

/**
 * Writes the two sides of the gradient in u: (x/u)^power and 1 for the alpha family, or x·u^(power − 2) and
 * u^(power − 1) for Kompass's. Both are multiplied by `mask`, unless that is 0. Adds Σ numerator∘u and
 * Σ denominator∘u to `sums`. Raises u to a floor.
 */
export function divergenceTerms(
  alpha: bool,
  power: f64,
  n: i32,
  x: usize,
  mask: usize,
  u: usize,
  numerator: usize,
  denominator: usize,
  sums: usize,
): void {
  clamp(n, u, LEAST_FIT, Infinity, u);
  divideEntries(n, x, u, numerator);
  raiseEntries(n, u, alpha ? 0 : power - 1, denominator);
  if (mask) multiplyEntries(n, denominator, mask, denominator);
  if (alpha && power < 0) clamp(n, numerator, LEAST_RATIO, Infinity, numerator);
  if (alpha && power != 1) raiseEntries(n, numerator, power, numerator);
  if (mask || !alpha) multiplyEntries(n, numerator, denominator, numerator);
  set(sums, 0, get(sums, 0) + dot(n, numerator, u));
  set(sums, 1, get(sums, 1) + dot(n, denominator, u));
}
