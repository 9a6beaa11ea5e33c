// Recursive filters. Each sample waits for the one before it, so the lanes hold two signals, and two sections run
// together to fill the wait.

import { addProduct, at, subtractProduct } from '../simd/lanes';

/** A state that dies away would end among the subnormal numbers, where arithmetic is many times slower. */
const NEGLIGIBLE: f64 = 1e-150;


@inline
function coefficient(sections: usize, index: i32): v128 {
  return v128.load64_splat(at<f64>(sections, index));
}


@inline
function keepState(state: usize, index: i32, value: v128): void {
  v128.store(at<f64>(state, 2 * index), v128.and(value, f64x2.gt(f64x2.abs(value), f64x2.splat(NEGLIGIBLE))));
}

/**
 * Runs n samples of two signals, in place, through two second-order sections in transposed direct form II. The
 * signals may be the same one. `step` is 1, or −1 to go backwards from the given addresses. `sections` holds b0, b1,
 * b2, a1 and a2 of each. `state` holds 8 numbers, zeros at rest, and carries over to the next call.
 */
export function filterPair(n: i32, step: i32, first: usize, second: usize, sections: usize, state: usize): void {
  const b0 = coefficient(sections, 0);
  const b1 = coefficient(sections, 1);
  const b2 = coefficient(sections, 2);
  const a1 = coefficient(sections, 3);
  const a2 = coefficient(sections, 4);
  const d0 = coefficient(sections, 5);
  const d1 = coefficient(sections, 6);
  const d2 = coefficient(sections, 7);
  const c1 = coefficient(sections, 8);
  const c2 = coefficient(sections, 9);
  let s1 = v128.load(state);
  let s2 = v128.load(state, 16);
  let t1 = v128.load(state, 32);
  let t2 = v128.load(state, 48);
  for (let i = 0, k = 0; i < n; i++, k += step) {
    const x = v128.load64_lane(at<f64>(second, k), v128.load64_zero(at<f64>(first, k)), 1);
    const y = addProduct<f64>(s1, b0, x);
    s1 = subtractProduct<f64>(addProduct<f64>(s2, b1, x), a1, y);
    s2 = subtractProduct<f64>(f64x2.mul(b2, x), a2, y);
    const z = addProduct<f64>(t1, d0, y);
    t1 = subtractProduct<f64>(addProduct<f64>(t2, d1, y), c1, z);
    t2 = subtractProduct<f64>(f64x2.mul(d2, y), c2, z);
    v128.store64_lane(at<f64>(first, k), z, 0);
    v128.store64_lane(at<f64>(second, k), z, 1);
  }
  keepState(state, 0, s1);
  keepState(state, 1, s2);
  keepState(state, 2, t1);
  keepState(state, 3, t2);
}
