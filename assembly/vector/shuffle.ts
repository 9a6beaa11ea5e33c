import { at } from '../simd/lanes';
import { addScaled, swap } from './arithmetic';

/** A whole number below `bound`, from draw number `draw` of SplitMix64 on a whole `seed` below 2^53. */
@inline
function drawBelow(bound: i32, seed: f64, draw: i32): i32 {
  const state = <u64>seed + <u64>draw * 0x9e3779b97f4a7c15;
  let word = (state ^ (state >> 30)) * 0xbf58476d1ce4e5b9;
  word = (word ^ (word >> 27)) * 0x94d049bb133111eb;
  return <i32>(((word >> 32) * <u64>bound) >> 32);
}

/** Puts the rows of A (rows × n) in a uniformly random order, by Fisher–Yates. */
export function shuffleRows(rows: i32, n: i32, a: usize, stride: i32, seed: f64): void {
  for (let i = rows - 1; i > 0; i--)
    swap(n, at<f64>(a, i * stride), at<f64>(a, drawBelow(i + 1, seed, rows - i) * stride));
}

/**
 * out (n) = the sum of `count` rows of A (rows × n), drawn without replacement. `order` holds the numbers of all rows,
 * in any order, and is left in another.
 */
export function sumDrawnRows(
  rows: i32,
  n: i32,
  a: usize,
  stride: i32,
  order: usize,
  count: i32,
  seed: f64,
  out: usize,
): void {
  memory.fill(out, 0, 8 * n);
  for (let i = 0; i < count; i++) {
    swap(1, at<f64>(order, i), at<f64>(order, i + drawBelow(rows - i, seed, i + 1)));
    addScaled(n, 1, at<f64>(a, <i32>load<f64>(at<f64>(order, i)) * stride), out);
  }
}
