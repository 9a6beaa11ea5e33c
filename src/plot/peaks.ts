// Thins a long series to what a screen can show, and keeps every peak.

/** The first row of a stretch, and the row after its last. */
export type Rows = readonly [number, number];

const BLOCK = 64;

/** Where each block of a series is lowest and highest. With it, thinning any stretch reads a small part of the values. */
export function indexPeaks(values: ArrayLike<number>): Uint32Array {
  const index = new Uint32Array(2 * Math.floor(values.length / BLOCK));
  for (let k = 0; k < index.length; k += 2) {
    const start = (k / 2) * BLOCK;
    let low = start;
    let high = start;
    for (let i = start + 1; i < start + BLOCK; i++) {
      if (values[i] < values[low]) low = i;
      if (values[i] > values[high]) high = i;
    }
    index[k] = low;
    index[k + 1] = high;
  }
  return index;
}

/** The indices of the lowest and the highest value in each of `buckets` stretches. `index` is from `indexPeaks`. */
export function peakIndices(
  values: ArrayLike<number>,
  buckets: number,
  [from, to]: Rows = [0, values.length],
  index?: Uint32Array,
): number[] {
  const kept: number[] = [];
  const stretches = Math.min(buckets, to - from);
  for (let bucket = 0, start = from; bucket < stretches; bucket++) {
    const end = from + Math.floor(((bucket + 1) * (to - from)) / stretches);
    let low = start;
    let high = start;
    let least = values[start];
    let most = least;
    for (let i = start; i < end;) {
      const isBlock = index !== undefined && i % BLOCK === 0 && i + BLOCK <= end;
      const lowest = isBlock ? index[(2 * i) / BLOCK] : i;
      const highest = isBlock ? index[(2 * i) / BLOCK + 1] : i;
      const below = values[lowest];
      const above = isBlock ? values[highest] : below;
      if (below < least) {
        low = lowest;
        least = below;
      }
      if (above > most) {
        high = highest;
        most = above;
      }
      i += isBlock ? BLOCK : 1;
    }
    kept.push(Math.min(low, high));
    if (low !== high) kept.push(Math.max(low, high));
    start = end;
  }
  return kept;
}
