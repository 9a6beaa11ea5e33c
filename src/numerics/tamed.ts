import { entryOfRank } from '../../bindings/ranks.js';
import { loadVector, scope } from '../../bindings/workspace.js';

/** Pulls in values more than `spreads` times the spread of the middle 80% beyond it, so that they cannot steer a least-squares fit. */
export function tamed(values: Float64Array, spreads = 2): Float64Array {
  const [low, high] = scope(() => {
    const row = loadVector(values);
    return [0.1, 0.9].map((level) => entryOfRank(row, Math.floor(level * row.cols)));
  });
  const reach = high > low ? spreads * (high - low) : Infinity;
  return values.map((value) => Math.min(high + reach, Math.max(low - reach, value)));
}
