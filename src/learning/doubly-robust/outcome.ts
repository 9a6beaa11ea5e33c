// The default model of E[y | x]: ridge regression on Gaussian basis functions, tuned by exact leave-one-out.

import type { Block } from '../../../bindings/block.js';
import { addScaled, centerRows, dot, gatherColumns, normalizeMagnitude, shiftScale } from '../../../bindings/vector.js';
import { allocate, clone, loadVector, scope } from '../../../bindings/workspace.js';
import type { Random } from '../../core/random.js';
import { fitRidge, leaveOneOutPath, type RidgeProblem } from '../../numerics/kernel/basis-ridge.js';
import { makeKernel, medianDistance } from '../../numerics/kernel/kernels.js';

/** Wide kernels with a tiny ridge act like polynomials, which carry a trend into the test rows' tails. */
const WIDTHS = [4, 2, 1, 1 / 2, 1 / 4, 1 / 8];
const RIDGES = [1e3, 100, 10, 1, 0.1, 1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7, 1e-8];
const TUNING_ROWS = 4000;

/** Fits on `points`, and predicts at `queries`. */
export function smoothOutcome(points: Block, y: Float64Array, queries: Block, random: Random): Float64Array {
  return scope(() => {
    const n = points.cols;
    const targets = loadVector(y);
    const [mean] = centerRows(targets);
    const unit = normalizeMagnitude(targets);
    const centres = gatherColumns(points, random.spreadSample(n, Math.min(n, n <= 1000 ? 100 : 200)));
    const problemOf = (bandwidth: number, rows: Float64Array): RidgeProblem => {
      const kernel = makeKernel('', 'gaussian', { bandwidth });
      return {
        kernel,
        centres: kernel.prepare(clone(centres)),
        points: kernel.prepare(gatherColumns(points, rows)),
        targets: gatherColumns(targets, rows),
        weights: rows.map(() => 1),
      };
    };
    const [median, sample] = [medianDistance(points, random), random.spreadSample(n, Math.min(n, TUNING_ROWS))];
    let best = { bandwidth: median, ridge: RIDGES[0], loss: Infinity };
    for (const [step, share] of WIDTHS.entries()) {
      const losses = scope(() => {
        const problem = problemOf(share * median, sample);
        return leaveOneOutPath(problem, RIDGES).map((held) => dot(addScaled(held, -1, problem.targets), held));
      });
      const loss = Math.min(...losses);
      if (loss < best.loss) best = { bandwidth: share * median, ridge: RIDGES[losses.indexOf(loss)], loss };
      else if (step >= 2 && loss > 1.02 * best.loss) break;
    }
    const problem = problemOf(
      best.bandwidth,
      y.map((_, i) => i),
    );
    const predictions = allocate(1, queries.cols);
    problem.kernel.times(
      problem.kernel.prepare(clone(queries)),
      problem.centres,
      fitRidge(problem, best.ridge),
      predictions,
    );
    return shiftScale(predictions, mean / unit, unit).read();
  });
}
