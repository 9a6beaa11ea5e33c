import type { Block } from '../../../bindings/block.js';
import { allocate, scope } from '../../../bindings/workspace.js';
import { runJobs } from '../../core/jobs.js';
import { argMin, range } from '../../core/lists.js';

/**
 * Runs `minimize`, which changes its argument in place, from W and from `restarts` more starts that `draw` gives.
 * W ends as the result with the least value. Each run is a job, under the rules of `runJobs`.
 */
export function bestOf<Outcome extends { readonly value: number }>(
  w: Block,
  restarts: number,
  draw: () => Block,
  minimize: (start: Block, run: number) => Outcome,
): Outcome {
  if (restarts === 0) return scope(() => minimize(w, 0));
  const starts = [w.read(), ...range(restarts).map(() => scope(() => draw().read()))];
  const runs = runJobs('restarts', starts.length, (run) =>
    scope(() => {
      const start = allocate(w.rows, w.cols).write(starts[run]);
      return { outcome: minimize(start, run), end: start.read() };
    }),
  );
  const best = runs[argMin(runs.map(({ outcome }) => outcome.value))];
  w.write(best.end);
  return best.outcome;
}
