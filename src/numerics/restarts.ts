import type { Block } from '../../bindings/block.js';
import { scope } from '../../bindings/workspace.js';
import type { Random } from '../core/random.js';
import { randomOrthogonal } from './orthogonal.js';

/**
 * Runs `minimize`, which changes its argument in place, from W and then from `restarts` random rotations. W ends as
 * the result with the least value.
 */
export function bestOf<Outcome extends { readonly value: number }>(
  w: Block,
  restarts: number,
  random: Random,
  minimize: (start: Block) => Outcome,
): Outcome {
  let best = scope(() => minimize(w));
  for (let restart = 0; restart < restarts; restart++) {
    scope(() => {
      const other = randomOrthogonal(w.rows, random);
      const outcome = minimize(other);
      if (outcome.value >= best.value) return;
      best = outcome;
      w.assign(other);
    });
  }
  return best;
}
