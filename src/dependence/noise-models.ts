// What is left of an effect under a model of its cause. Under the true direction it is independent of the cause.

import { loadVector, scope } from '../../bindings/workspace.js';
import { sumOf } from '../core/lists.js';
import type { Random } from '../core/random.js';
import type { Variables } from '../core/variables.js';
import { pointsOf } from '../numerics/encoding.js';
import { removeSmoothFit } from '../numerics/kernel/smoother.js';
import { tamed } from '../numerics/tamed.js';
import { basesOf } from './independence/multiscale.js';

/** The fitted spread is kept above this share of the mean spread, where it would be mostly noise. */
const LEAST_SPREAD = 0.2;

/** The noise in effect = f(cause) + noise, and that in effect = f(cause) + g(cause)·noise, for smooth f and g. */
export function fitNoise(
  cause: Variables,
  effect: Variables,
  random: Random,
): { added: Float64Array; scaled: Float64Array } {
  return scope(() => {
    const bases = basesOf(cause, random);
    const residuals = pointsOf({ ...effect, columns: [{ values: tamed(effect.columns[0].values) }] }, 'unit');
    removeSmoothFit(residuals, bases);
    const added = residuals.read();
    const sizes = added.map(Math.abs);
    const unexplained = loadVector(sizes);
    removeSmoothFit(unexplained, bases);
    const least = (LEAST_SPREAD * sumOf(sizes)) / sizes.length + 1e-300;
    return { added, scaled: added.map((residual, i) => residual / Math.max(least, sizes[i] - unexplained.get(0, i))) };
  });
}
