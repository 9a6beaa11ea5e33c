import type { Block } from '../../../bindings/block.js';
import { multiply } from '../../../bindings/products.js';
import { allocate, scope } from '../../../bindings/workspace.js';
import type { MatrixInput } from '../../core/input.js';
import { readOptions } from '../../core/options.js';
import type { LinearSeparation } from '../../models/linear-separation.js';
import { normalizeRows } from '../../numerics/orthogonal.js';
import { whitenedSample } from '../../numerics/whitening.js';
import { fitICA, type ICAOptions, icaRules, type WhiteProblem } from '../ica.js';
import { reviewedSolution } from '../outcome.js';
import { scannedStart } from '../starts.js';
import { refine } from './refine.js';

const SAMPLE_ITERATIONS = 60;

/** How many rows the first stages use, where that is much less than all. */
function sampleSize(samples: number, components: number): number {
  const enough = Math.max(4096, 256 * components);
  return samples < 4 * enough ? 0 : Math.max(enough, Math.min(32_768, Math.floor(samples / 8)));
}

/** A start within sampling error of the answer, found on a sample of the rows where there are many. */
function approach(problem: WhiteProblem): Block {
  const { white, random, report } = problem;
  const size = sampleSize(white.cols, white.rows);
  const w = allocate(white.rows, white.rows);
  return scope(() => {
    const sample = size === 0 ? undefined : whitenedSample(white, size, random);
    if (sample === undefined) return w.assign(scannedStart(problem));
    const rough = scannedStart({ ...problem, white: sample.white });
    const onIteration = (done: number): void => report('learning shapes on a sample', done, SAMPLE_ITERATIONS);
    refine(rough, sample.white, { tolerance: 2, maxIterations: SAMPLE_ITERATIONS, onIteration });
    normalizeRows(multiply(rough, sample.whitener, { into: w }));
    return w;
  });
}

/**
 * The default of `separate`: maximum-likelihood ICA that learns each source's distribution, in time linear in the
 * rows. Skewed, multimodal, bounded and discrete sources need no setting. The sources have unit variance, and are
 * not forced to be exactly uncorrelated in the sample.
 *
 * It stops when the next step would move no pair of sources by more than `tolerance` (default 0.1) of its own
 * standard error, or after `maxIterations` (default 500).
 *
 * @example
 * const sources = adaptiveICA(X).transform(X);
 */
export function adaptiveICA(X: MatrixInput, options?: ICAOptions): LinearSeparation {
  const chosen = readOptions('adaptiveICA', options, icaRules);
  const { tolerance = 0.1, maxIterations = 500 } = chosen;
  return fitICA(X, chosen, {
    name: 'adaptiveICA',
    // The sample, the scan's copy of it, and each source's histogram and table.
    memory: (samples, components) =>
      components * (sampleSize(samples, components) + 2 * Math.min(samples, 2048) + 4096),
    solve(problem) {
      const unmixing = problem.start ?? approach(problem);
      const onIteration = (done: number): void => problem.report('learning shapes', done, maxIterations);
      onIteration(0);
      const outcome = refine(unmixing, problem.white, { tolerance, maxIterations, onIteration });
      return reviewedSolution('adaptiveICA', problem.white, unmixing, outcome);
    },
  });
}
