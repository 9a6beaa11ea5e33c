// The arithmetic of zooming.

import type { Rows } from '../../../plot/peaks.js';

const FEWEST_ROWS = 8;

/** A stretch of about `length` rows from about `from`, within the `total`. */
export function stretch(from: number, length: number, total: number): Rows {
  const rows = Math.min(total, Math.max(FEWEST_ROWS, Math.round(length)));
  const first = Math.max(0, Math.min(total - rows, Math.round(from)));
  return [first, first + rows];
}

/** `factor` times as many rows, with `anchor` staying where it is on the screen. */
export function zoomed([from, to]: Rows, factor: number, total: number, anchor = (from + to) / 2): Rows {
  const length = Math.max(FEWEST_ROWS, (to - from) * factor);
  return stretch(anchor - ((anchor - from) * length) / (to - from), length, total);
}

/** The row at this `share` of the way across. An axis need not have even steps. */
export function rowAt([from, to]: Rows, share: number, axis: ArrayLike<number> | undefined): number {
  const place = (row: number): number => axis?.[row] ?? row;
  const wanted = place(from) + share * (place(to - 1) - place(from));
  let [low, high] = [from, to - 1];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (place(middle) < wanted) low = middle + 1;
    else high = middle;
  }
  return low;
}
