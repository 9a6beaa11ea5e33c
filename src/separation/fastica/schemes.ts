// The forms of FastICA, each a short sequence of fixed-point runs.

import type { Block } from '../../../bindings/block.js';
import { dot, gatherRows } from '../../../bindings/vector.js';
import { allocate, clone, scope } from '../../../bindings/workspace.js';
import { argMin, range } from '../../core/lists.js';
import { orthogonalize, randomOrthogonal } from '../../numerics/orthogonal.js';
import type { WhiteProblem } from '../ica.js';
import {
  approachOnSample,
  iterateDeflation,
  iterateSymmetric,
  type IterationSettings,
  type Outcome,
} from './fixed-point.js';
import { fitScore, mapSources, sourceMoments } from './moments.js';
import type { RowFunction } from './nonlinearity.js';

export type Settings = Omit<IterationSettings, 'onIteration'>;

export interface Fit extends Outcome {
  readonly unmixing: Block;
  readonly functions: readonly RowFunction[];
  /** The Fisher information of each source, in the efficient scheme. */
  readonly kappas?: readonly number[];
}

/** Settings for a run that follows `done` iterations, which count towards the progress that is reported. */
function continuing({ report }: WhiteProblem, stage: string, settings: Settings, done = 0): IterationSettings {
  return {
    ...settings,
    maxIterations: settings.maxIterations - done,
    onIteration: (iterations) => {
      report(stage, done + iterations, settings.maxIterations);
    },
  };
}

function startingRows({ white, start, random }: WhiteProblem): Block {
  return start ? clone(start) : randomOrthogonal(white.rows, random);
}

/** Symmetric FastICA with one nonlinearity for all sources. */
export function symmetricFit(problem: WhiteProblem, g: RowFunction, settings: Settings): Fit {
  const { white, start, random } = problem;
  const unmixing = orthogonalize(startingRows(problem));
  const functions = range(white.rows).map(() => g);
  const done = start ? 0 : approachOnSample(unmixing, white, g, random, continuing(problem, 'FastICA', settings));
  const outcome = iterateSymmetric(unmixing, white, { functions }, continuing(problem, 'FastICA', settings, done));
  return { ...outcome, iterations: done + outcome.iterations, unmixing, functions };
}

/** A run with a nonlinearity for each row, from `unmixing`, which it changes. */
function rowwiseFit(
  problem: WhiteProblem,
  unmixing: Block,
  functions: readonly RowFunction[],
  deflation: boolean,
  settings: Settings,
): Fit {
  const run = continuing(problem, deflation ? 'FastICA by deflation' : 'generalized FastICA', settings);
  const outcome = deflation
    ? iterateDeflation(unmixing, problem.white, functions, run)
    : iterateSymmetric(orthogonalize(unmixing), problem.white, { functions }, run);
  return { ...outcome, unmixing, functions };
}

export function deflationFit(problem: WhiteProblem, g: RowFunction, settings: Settings): Fit {
  return rowwiseFit(
    problem,
    startingRows(problem),
    range(problem.white.rows).map(() => g),
    true,
    settings,
  );
}

/** v/α² of each source (rows) under each candidate (columns): the variance with which it would be extracted alone. */
function extractionVariances(w: Block, white: Block, candidates: readonly RowFunction[]): number[][] {
  return mapSources(w, white, (source) =>
    candidates.map((g) => {
      const { v, alpha } = sourceMoments(source, g);
      return alpha === 0 ? Number.MAX_VALUE : v / alpha ** 2;
    }),
  );
}

/**
 * The generalized form. A start decides which nonlinearity meets which source. Without one, a preliminary fit finds
 * the sources, and they are paired with the nonlinearities greedily, the most accurate pair first.
 */
export function generalizedFit(
  problem: WhiteProblem,
  functions: readonly RowFunction[],
  deflation: boolean,
  settings: Settings,
): Fit {
  if (problem.start) return rowwiseFit(problem, clone(problem.start), functions, deflation, settings);
  const first = symmetricFit(problem, 'tanh', settings);
  const size = functions.length;
  const variances = extractionVariances(first.unmixing, problem.white, functions).flat();
  const sourceOf = new Array<number>(size).fill(-1);
  for (const pair of range(size ** 2).sort((a, b) => variances[a] - variances[b])) {
    const source = Math.floor(pair / size);
    if (sourceOf[pair % size] < 0 && !sourceOf.includes(source)) sourceOf[pair % size] = source;
  }
  const fit = rowwiseFit(problem, gatherRows(first.unmixing, sourceOf), functions, deflation, settings);
  return { ...fit, iterations: first.iterations + fit.iterations };
}

/** Gives each source of a preliminary fit the named nonlinearity that suits it best. Deflation takes the surest first. */
export function adaptiveFit(problem: WhiteProblem, deflation: boolean, settings: Settings): Fit {
  const candidates = ['tanh', 'gauss', 'kurtosis'] as const;
  const first = symmetricFit(problem, 'tanh', settings);
  const variances = extractionVariances(first.unmixing, problem.white, candidates);
  const order = range(variances.length);
  if (deflation && !problem.start) order.sort((a, b) => Math.min(...variances[a]) - Math.min(...variances[b]));
  const functions = order.map((i) => candidates[argMin(variances[i])]);
  const fit = rowwiseFit(problem, gatherRows(first.unmixing, order), functions, deflation, settings);
  return { ...fit, iterations: first.iterations + fit.iterations };
}

/**
 * Wei's efficient scheme (section V-F). Row i comes from a run with g_i = ψ_i and g_j = ψ_j/κ_j. The rows are not
 * quite orthogonal, and are left so: that is how they reach the Cramér–Rao bound.
 */
export function efficientFit(problem: WhiteProblem, first: Fit, settings: Settings): Fit {
  const { white, report } = problem;
  const scores = mapSources(first.unmixing, white, fitScore);
  const functions = scores.map(({ score }) => score);
  const kappas = scores.map(({ kappa }) => kappa);
  const unmixing = allocate(white.rows, white.rows);
  const outcomes = range(white.rows).map((i) =>
    scope(() => {
      const w = clone(first.unmixing);
      const weights = kappas.map((kappa, j) => (j === i ? 1 : 1 / kappa));
      const onIteration = (): void => {
        report('efficient FastICA', i, white.rows);
      };
      const outcome = iterateSymmetric(w, white, { functions, weights }, { ...settings, onIteration });
      // A run that drifts to another source would repeat that source's row. The preliminary row is kept instead.
      const drifted = dot(w.row(i), first.unmixing.row(i)) < Math.SQRT1_2;
      unmixing.row(i).assign(drifted ? first.unmixing.row(i) : w.row(i));
      return { ...outcome, converged: outcome.converged && !drifted };
    }),
  );
  return {
    unmixing,
    functions,
    kappas,
    converged: outcomes.every((outcome) => outcome.converged),
    iterations: first.iterations + Math.max(...outcomes.map((outcome) => outcome.iterations)),
    alphas: outcomes.map((outcome, i) => outcome.alphas[i]),
  };
}
