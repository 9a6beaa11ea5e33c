// The index functions of projection pursuit, fused with the sums that normalise them.

import { decayLanes, half, one, tanhLanes, three } from '../simd/elementary';
import {
  addProduct,
  at,
  get,
  keepLanes,
  loadPair,
  set,
  storePair,
  subtractProduct,
  sumLanes,
  zeros,
} from '../simd/lanes';

const enum Family {
  DampedCube,
  Tanh,
  Sine,
  Cosine,
}

// 1/π; 1.5·2^52, whose addition rounds to a whole number; and π in two parts, the first ending in zero bits.
const REDUCTION = memory.data<f64>([0.3183098861837907, 6755399441055744, 3.1415926534682512, 1.2154201013012384e-10]);
// The Taylor coefficients of sin r/r and of cos r, in powers of r². They leave out less than 1e-12 up to π/2.
// prettier-ignore
const SINE = memory.data<f64>([
  1, -1.0 / 6, 1.0 / 120, -1.0 / 5040, 1.0 / 362880, -1.0 / 39916800, 1.0 / 6227020800, -1.0 / 1307674368000, 1.0 / 355687428096000,
]);
// prettier-ignore
const COSINE = memory.data<f64>([
  1, -0.5, 1.0 / 24, -1.0 / 720, 1.0 / 40320, -1.0 / 3628800, 1.0 / 479001600, -1.0 / 87178291200, 1.0 / 20922789888000,
]);


@inline
function entry(table: usize, k: i32): v128 {
  return v128.load64_splat(at<f64>(table, k));
}


@inline
function threeTerms(table: usize, first: i32, x: v128): v128 {
  return addProduct<f64>(entry(table, first), x, addProduct<f64>(entry(table, first + 1), x, entry(table, first + 2)));
}


@inline
function series(table: usize, x: v128, cube: v128): v128 {
  const upper = addProduct<f64>(threeTerms(table, 3, x), cube, threeTerms(table, 6, x));
  return addProduct<f64>(threeTerms(table, 0, x), cube, upper);
}


@inline
function applyFamily(family: Family, parameter: f64, n: i32, z: usize, squares: usize, sums: usize): void {
  const p = f64x2.splat(parameter);
  let slopes = zeros();
  let noise = zeros();
  for (; n > 0; n -= 2, z += 16, squares += 16) {
    const x = loadPair(z, n);
    const scaled = f64x2.mul(p, x);
    let value: v128;
    let slope: v128;
    if (family == Family.DampedCube) {
      const exponent = f64x2.mul(scaled, x);
      const damped = f64x2.mul(f64x2.mul(x, x), decayLanes<f64>(f64x2.neg(f64x2.mul(half<f64>(), exponent))));
      value = f64x2.mul(x, damped);
      slope = f64x2.mul(f64x2.sub(three<f64>(), exponent), damped);
    } else if (family == Family.Tanh) {
      value = tanhLanes<f64>(scaled);
      slope = f64x2.mul(p, subtractProduct<f64>(one<f64>(), value, value));
    } else {
      const shifted = addProduct<f64>(entry(REDUCTION, 1), scaled, entry(REDUCTION, 0));
      const turns = f64x2.sub(shifted, entry(REDUCTION, 1));
      const r = subtractProduct<f64>(
        subtractProduct<f64>(scaled, turns, entry(REDUCTION, 2)),
        turns,
        entry(REDUCTION, 3),
      );
      const square = f64x2.mul(r, r);
      const sixth = f64x2.mul(square, f64x2.mul(square, square));
      // An odd number of half turns changes both signs.
      const sign = i64x2.shl(shifted, 63);
      const sine = v128.xor(sign, f64x2.mul(r, series(SINE, square, sixth)));
      const cosine = v128.xor(sign, series(COSINE, square, sixth));
      value = family == Family.Sine ? sine : cosine;
      slope = f64x2.mul(p, family == Family.Sine ? cosine : f64x2.neg(sine));
    }
    if (n == 1) slope = keepLanes<f64>(slope, 1);
    storePair(z, value, n);
    slopes = f64x2.add(slopes, slope);
    const across = subtractProduct<f64>(f64x2.mul(loadPair(squares, n), value), f64x2.add(x, x), slope);
    noise = f64x2.add(noise, addProduct<f64>(f64x2.mul(slope, slope), value, across));
  }
  set(sums, 0, get(sums, 0) + sumLanes<f64>(slopes));
  set(sums, 1, get(sums, 1) + sumLanes<f64>(noise));
}

/**
 * Replaces n projections z by f(z), and adds Σ f′ and Σ(q·f² − 2z·f·f′ + f′²) to the two `sums`, where `squares` holds
 * each q. With p the parameter, the four families are z³·exp(−p·z²/2), tanh pz, sin pz and cos pz.
 */
export function applyIndex(family: i32, parameter: f64, n: i32, z: usize, squares: usize, sums: usize): void {
  if (family == Family.DampedCube) applyFamily(Family.DampedCube, parameter, n, z, squares, sums);
  else if (family == Family.Tanh) applyFamily(Family.Tanh, parameter, n, z, squares, sums);
  else if (family == Family.Sine) applyFamily(Family.Sine, parameter, n, z, squares, sums);
  else applyFamily(Family.Cosine, parameter, n, z, squares, sums);
}
