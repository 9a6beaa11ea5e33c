/** How many of the first `size` ascending values are below `value`, or with `orEqual` not above it. */
function positionOf(sorted: Float64Array, size: number, value: number, orEqual: boolean): number {
  let low = 0;
  for (let high = size; low < high;) {
    const middle = (low + high) >> 1;
    if (sorted[middle] < value || (orEqual && sorted[middle] === value)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/**
 * Ranks each new value among the latest ones. For independent values from any distribution, these ranks are uniform,
 * and all but independent of each other.
 */
export class SlidingRanks {
  private readonly arrivals: Float64Array;
  private readonly sorted: Float64Array;
  private size = 0;
  private oldest = 0;

  constructor(capacity: number) {
    this.arrivals = new Float64Array(capacity);
    this.sorted = new Float64Array(capacity);
  }

  /** Starts again from these values, the oldest first. */
  reset(values: Float64Array): void {
    this.arrivals.set(values);
    this.sorted.set(values);
    this.sorted.subarray(0, values.length).sort();
    this.size = values.length;
    this.oldest = 0;
  }

  /**
   * Takes in a value, and gives its rank in [0, 1); or −1 if all the values are the same.
   *
   * @param uniform A random number in [0, 1), which spreads the rank over its gap and its ties.
   */
  push(value: number, uniform: number): number {
    const { arrivals, sorted, size } = this;
    const below = positionOf(sorted, size, value, false);
    const ties = below < size && sorted[below] === value ? positionOf(sorted, size, value, true) - below : 0;
    const full = size === arrivals.length;
    const slot = full ? this.oldest : size;
    const freed = full ? positionOf(sorted, size, arrivals[slot], false) : size;
    if (freed < below) {
      sorted.copyWithin(freed, freed + 1, below);
      sorted[below - 1] = value;
    } else {
      sorted.copyWithin(below + 1, below, freed);
      sorted[below] = value;
    }
    arrivals[slot] = value;
    if (full) this.oldest = (slot + 1) % size;
    else this.size++;
    return ties === size ? -1 : (below + uniform * (ties + 1)) / (size + 1);
  }
}
