import type { Block } from '../../bindings/block.js';
import { notConverged } from '../core/diagnostics.js';
import { normalizeRows } from '../numerics/orthogonal.js';
import type { WhiteSolution } from './ica.js';
import { measureShapes, type SourceShapes, warnOfGaussianShapes } from './shapes.js';

interface Outcome {
  readonly converged: boolean;
  readonly iterations: number;
  /** Saves a pass, if the solver has them. */
  readonly shapes?: SourceShapes;
}

/** A solver's result with the usual warnings. */
export function reviewedSolution(
  caller: string,
  white: Block,
  unmixing: Block,
  { converged, iterations, shapes }: Outcome,
): WhiteSolution<never> {
  normalizeRows(unmixing);
  const unfinished = converged ? [] : [notConverged(caller, iterations)];
  return {
    unmixing,
    converged,
    iterations,
    warnings: [...unfinished, ...warnOfGaussianShapes(shapes ?? measureShapes(unmixing, white))],
  };
}
