// Arrays with guard words on both sides, because a stray write inside linear memory does not trap.

import { at } from '../simd/lanes';

const GUARD_BYTES: usize = 64;
const GUARD: u8 = 0xff;

/** `length` elements, all NaN, between guards that read as NaN too. It starts off the 16-byte grid. */
export function guarded<T>(length: i32): usize {
  const bytes = at<T>(2 * GUARD_BYTES, length + 1);
  const start = heap.alloc(bytes);
  memory.fill(start, GUARD, bytes);
  return at<T>(start + GUARD_BYTES, 1);
}

/** Guarded, and filled with small whole numbers, whose sums and products are exact in any order. */
export function integers<T>(length: i32, seed: i32): usize {
  const address = guarded<T>(length);
  for (let i = 0; i < length; i++) store<T>(at<T>(address, i), <T>((((i + seed) * (i + 7 * seed) * 31 + i) % 11) - 5));
  return address;
}

export function guardsHold<T>(address: usize, length: i32): bool {
  for (let offset: usize = 0; offset < GUARD_BYTES; offset++) {
    if (load<u8>(address - 1 - offset) != GUARD || load<u8>(at<T>(address, length) + offset) != GUARD) return false;
  }
  return true;
}

export function valueAt<T>(address: usize, index: i32): f64 {
  return <f64>load<T>(at<T>(address, index));
}
