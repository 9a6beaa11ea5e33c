// Summaries of weights that are not negative.

import { sumOf, sumOver } from '../core/lists.js';

/** Equal weights, if all are 0 or their sum overflows. */
export function withMeanOne(weights: Float64Array): Float64Array {
  const total = sumOf(weights);
  return weights.map((weight) => (total > 0 && total < Infinity ? (weight / total) * weights.length : 1));
}

/** (Σw)²/Σw²: how many equally weighted rows would give a mean as precise. */
export function effectiveSampleSize(weights: Float64Array): number {
  const relative = withMeanOne(weights);
  return relative.length ** 2 / sumOver(relative.length, (i) => relative[i] ** 2);
}
