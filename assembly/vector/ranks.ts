import { at, get, set } from '../simd/lanes';

/** Byte `place` of a word that is ordered as the numbers are. */
@inline
function digitOf(value: f64, place: i32): i32 {
  const bits = reinterpret<i64>(value);
  // Negating the magnitude, where flipping it would do, makes −0 and 0 one key.
  const key = (bits < 0 ? i64.MIN_VALUE - bits : bits) ^ i64.MIN_VALUE;
  return (<i32>(key >>> (<i64>(8 * place)))) & 255;
}

/**
 * Sorts n ≥ 1 entries, none of them NaN, in place and stably, by radix. Writes where each came from to `order`, and
 * at each old position the place from 0 to `ranks`, where ties share the mean of theirs. `spare` holds n + 128 f64.
 */
export function sortEntries(n: i32, x: usize, order: usize, ranks: usize, spare: usize): void {
  const starts = at<f64>(spare, n);
  let from = x;
  let to = spare;
  // The positions travel as i32, between the two halves of `ranks`.
  let origins = ranks;
  let moved = at<i32>(ranks, n);
  for (let i = 0; i < n; i++) store<i32>(at<i32>(origins, i), i);
  for (let place = 0; place < 8; place++) {
    memory.fill(starts, 0, 1024);
    for (let i = 0; i < n; i++) {
      const slot = at<i32>(starts, digitOf(get(from, i), place));
      store<i32>(slot, load<i32>(slot) + 1);
    }
    if (load<i32>(at<i32>(starts, digitOf(get(from, 0), place))) == n) continue;
    for (let digit = 0, total = 0; digit < 256; digit++) {
      const count = load<i32>(at<i32>(starts, digit));
      store<i32>(at<i32>(starts, digit), total);
      total += count;
    }
    for (let i = 0; i < n; i++) {
      const value = get(from, i);
      const slot = at<i32>(starts, digitOf(value, place));
      const target = load<i32>(slot);
      store<i32>(slot, target + 1);
      set(to, target, value);
      store<i32>(at<i32>(moved, target), load<i32>(at<i32>(origins, i)));
    }
    const emptied = from;
    from = to;
    to = emptied;
    const left = origins;
    origins = moved;
    moved = left;
  }
  for (let i = 0; i < n; i++) {
    set(x, i, get(from, i));
    set(order, i, <f64>load<i32>(at<i32>(origins, i)));
  }
  for (let first = 0, end = 0; first < n;) {
    do end++;
    while (end < n && get(x, end) == get(x, first));
    const middle = 0.5 * (<f64>first + <f64>(end - 1));
    for (; first < end; first++) set(ranks, <i32>get(order, first), middle);
  }
}
