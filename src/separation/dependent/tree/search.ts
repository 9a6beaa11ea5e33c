// The plan of the search: a start from ICA, a forest grown edge by edge, and grid sweeps in turn with descents.

import type { Block } from '../../../../bindings/block.js';
import { multiply } from '../../../../bindings/products.js';
import { clone, scope } from '../../../../bindings/workspace.js';
import type { Reporter } from '../../../core/diagnostics.js';
import { range } from '../../../core/lists.js';
import type { Descent } from '../../../numerics/optimize/descent.js';
import { bestOf } from '../../../numerics/optimize/restarts.js';
import { normalizeRows, orthogonalize, randomOrthogonal } from '../../../numerics/orthogonal.js';
import { whitenedSample } from '../../../numerics/whitening.js';
import { diagonalizeJointly } from '../../diagonalize.js';
import type { WhiteProblem } from '../../ica.js';
import { jadeRotation } from '../../jade.js';
import { laggedCovariances } from '../../sobi.js';
import { fastICAStart } from '../../starts.js';
import { settleConstrained } from './constraint.js';
import { edgesOf, settle, treeObjective, type TreeProblem, valueOf } from './objective.js';
import { type ContrastName, contrastNameOf, type TreeOptions, treeProblem } from './options.js';
import { searchSubtrees } from './subtrees.js';
import { sweep } from './sweep.js';

/** The grid search reads at most this many rows. A descent on all of them follows. */
export const SEARCHED_ROWS = 4000;
const DEFAULT_RESTARTS = 3;
const MOST_SOURCES_FOR_JADE = 24;
/** A sweep that lowers G by less has found no other valley. */
const LEAST_FALL = 4e-4;

const WARM_UPS: Record<ContrastName, readonly ContrastName[]> = {
  kde: ['cumulant', 'kgv'],
  kgv: ['kde'],
  cumulant: [],
  spectral: [],
};

const STARTS: Record<NonNullable<TreeOptions['initialization']>, (problem: WhiteProblem) => Block> = {
  jade: (problem) => jadeRotation(problem).unmixing,
  fastICA: fastICAStart,
  sobi(problem) {
    const lags = range(Math.min(12, problem.white.cols - 1)).map((k) => k + 1);
    return diagonalizeJointly(problem, (signals) => laggedCovariances(signals, lags), {}).unmixing;
  },
  random: ({ white, random }) => randomOrthogonal(white.rows, random),
};

export function initializationOf(options: TreeOptions, sources: number): keyof typeof STARTS {
  if (contrastNameOf(options) === 'spectral') return options.initialization ?? 'sobi';
  return options.initialization ?? (sources > MOST_SOURCES_FOR_JADE ? 'fastICA' : 'jade');
}

function descendRows(problem: TreeProblem, v: Block, report: Reporter): Descent {
  report('descending', 0, problem.maxIterations);
  return settle(v, treeObjective(problem), problem, (done) => report('descending', done, problem.maxIterations));
}

/** Sweeps and descents in turn, until a sweep finds nothing. */
function alternate(problem: TreeProblem, v: Block, report: Reporter): Descent {
  const sweepOnce = (): number => sweep(problem, v, (done, pairs) => report('trying pairs', done, pairs));
  sweepOnce();
  for (let round = 1, iterations = 0; ; round++) {
    const descent = descendRows(problem, v, report);
    iterations += descent.iterations;
    const fall = round < v.rows ** 2 ? sweepOnce() : 0;
    if (fall < LEAST_FALL) return { ...descent, iterations, value: descent.value - fall };
  }
}

/** Runs `change` on a copy of V, and keeps the result if G falls. */
function tryChange(problem: TreeProblem, v: Block, change: (trial: Block) => void): void {
  scope(() => {
    const trial = clone(v);
    change(trial);
    if (valueOf(problem, trial) < valueOf(problem, v)) v.assign(trial);
  });
}

/** Allows one more edge at a time, while one more is wanted. Every stage is judged under the full problem. */
function growForest(problem: TreeProblem, v: Block, report: Reporter): void {
  scope(() => {
    const growing = clone(v);
    for (let maxEdges = 0; maxEdges <= problem.maxEdges; maxEdges++) {
      const stage = { ...problem, maxEdges };
      sweep(stage, growing, () => report('growing the forest', maxEdges, problem.maxEdges));
      settle(growing, treeObjective(stage), stage);
      tryChange(problem, v, (trial) => trial.assign(growing));
      if (edgesOf(problem, growing).length <= maxEdges) return;
    }
  });
}

function warmUpWith(
  caller: string,
  whiteProblem: WhiteProblem,
  options: TreeOptions,
  problem: TreeProblem,
  v: Block,
): void {
  for (const contrast of WARM_UPS[contrastNameOf(options)]) {
    const rough = { ...options, contrast, warmUp: false, bandwidth: undefined, regularization: undefined };
    tryChange(problem, v, (trial) => {
      improve(caller, whiteProblem, rough, treeProblem(caller, whiteProblem.white, rough), trial);
      descendRows(problem, trial, whiteProblem.report);
    });
  }
}

/** Searches from V, in place, and then from the random starts, which get neither a warm-up nor growth. */
function improve(
  caller: string,
  whiteProblem: WhiteProblem,
  options: TreeOptions,
  problem: TreeProblem,
  v: Block,
): Descent {
  const { white, start, report } = whiteProblem;
  // KGV has more local minima than growth or restarts get past, so it sets off from the answer of KDE.
  const byKgv = contrastNameOf(options) === 'kgv';
  const thorough = !start && !byKgv;
  const { warmUp = !start && byKgv, grow = thorough, restarts = thorough ? DEFAULT_RESTARTS : 0 } = options;
  if (warmUp) warmUpWith(caller, whiteProblem, options, problem, v);
  if (grow) growForest(problem, v, report);
  return bestOf(
    v,
    restarts,
    () => STARTS.random(whiteProblem),
    (trial) => {
      if (options.covarianceConstraint && !problem.orthogonal)
        tryChange(problem, trial, (copy) => settleConstrained(problem, copy));
      const found = alternate(problem, trial, report);
      if (!options.subtrees) return found;
      searchSubtrees(problem, trial, white, (part, rows) => alternate(part, rows, report));
      const last = alternate(problem, trial, report);
      return { ...last, iterations: found.iterations + last.iterations };
    },
  );
}

function explore(
  caller: string,
  whiteProblem: WhiteProblem,
  options: TreeOptions,
  problem: TreeProblem,
): Descent & { v: Block } {
  const { white, start } = whiteProblem;
  const v = start ? clone(start) : STARTS[initializationOf(options, white.rows)](whiteProblem);
  if (problem.orthogonal) orthogonalize(v);
  return { ...improve(caller, whiteProblem, options, problem, v), v };
}

/** Finds V for `problem`, which must be that of these white signals and options. */
export function searchTree(
  caller: string,
  whiteProblem: WhiteProblem,
  options: TreeOptions,
  problem: TreeProblem,
): Descent & { v: Block } {
  const { white, start, random, report } = whiteProblem;
  const sampled = white.cols > SEARCHED_ROWS && contrastNameOf(options) !== 'spectral';
  const sample = sampled ? whitenedSample(white, SEARCHED_ROWS, random) : undefined;
  if (sample === undefined) return explore(caller, whiteProblem, options, problem);
  const sampleStart = start && multiply(start, sample.loadings.T);
  if (sampleStart) normalizeRows(sampleStart);
  const rough = explore(
    caller,
    { white: sample.white, start: sampleStart, random, report },
    options,
    treeProblem(caller, sample.white, options),
  );
  const v = multiply(rough.v, sample.whitener);
  normalizeRows(problem.orthogonal ? orthogonalize(v) : v);
  const last = descendRows(problem, v, report);
  return { ...last, v, iterations: rough.iterations + last.iterations };
}
