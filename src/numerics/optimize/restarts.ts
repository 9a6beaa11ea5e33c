import type { Block } from '../../../bindings/block.js';
import { scope } from '../../../bindings/workspace.js';

/**
 * Runs `minimize`, which changes its argument in place, from W and then from `restarts` more starts that `draw` gives.
 * W ends as the result with the least value.
 */
export function bestOf<Outcome extends { readonly value: number }>(
  w: Block,
  restarts: number,
  draw: () => Block,
  minimize: (start: Block, run: number) => Outcome,
): Outcome {
  let best = scope(() => minimize(w, 0));
  for (let run = 1; run <= restarts; run++) {
    scope(() => {
      const other = draw();
      const outcome = minimize(other, run);
      if (outcome.value >= best.value) return;
      best = outcome;
      w.assign(other);
    });
  }
  return best;
}
