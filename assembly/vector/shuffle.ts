import { at } from '../simd/lanes';
import { swap } from './arithmetic';

/** Puts the rows of A (rows × n) in a uniformly random order: Fisher–Yates, on SplitMix64 from a whole `seed` below 2^53. */
export function shuffleRows(rows: i32, n: i32, a: usize, stride: i32, seed: f64): void {
  let state = <u64>seed;
  for (let i = rows - 1; i > 0; i--) {
    state += 0x9e3779b97f4a7c15;
    let word = (state ^ (state >> 30)) * 0xbf58476d1ce4e5b9;
    word = (word ^ (word >> 27)) * 0x94d049bb133111eb;
    const other = <i32>(((word >> 32) * <u64>(i + 1)) >> 32);
    swap(n, at<f64>(a, i * stride), at<f64>(a, other * stride));
  }
}
