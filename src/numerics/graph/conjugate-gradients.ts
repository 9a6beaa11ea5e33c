// Hestenes and Stiefel's conjugate gradients, on any symmetric positive definite operator.

import type { Block } from '../../../bindings/block.js';
import { addScaled, dot, scale } from '../../../bindings/vector.js';
import { allocate, clone, scope, zeros } from '../../../bindings/workspace.js';

/** Writes a linear function of x to `into`, which has the same shape. Whatever it allocates is freed. */
export type Operator = (x: Block, into: Block) => unknown;

export interface SolverSettings {
  /** On the norm of the residual. */
  readonly tolerance: number;
  readonly maxIterations: number;
  /** A symmetric positive definite approximation of the operator's inverse. */
  readonly precondition?: Operator | undefined;
  readonly onIteration?: ((iterations: number) => void) | undefined;
}

/**
 * Solves A·X = B, to a residual of `tolerance` times B. The block counts as one long vector, so A may also couple its
 * columns, as in a Sylvester equation.
 */
export function conjugateGradients(
  apply: Operator,
  b: Block,
  { tolerance, maxIterations, precondition, onIteration }: SolverSettings,
): { solution: Block; converged: boolean; iterations: number } {
  const solution = zeros(b.rows, b.cols);
  return scope(() => {
    const [residual, direction, image] = [clone(b), zeros(b.rows, b.cols), allocate(b.rows, b.cols)];
    const goal = tolerance ** 2 * dot(b, b);
    for (let iterations = 0, last = Infinity; ; iterations++) {
      const square = dot(residual, residual);
      if (square <= goal || iterations === maxIterations) return { solution, converged: square <= goal, iterations };
      if (precondition) scope(() => precondition(residual, image));
      const energy = precondition ? dot(residual, image) : square;
      addScaled(scale(direction, energy / last), 1, precondition ? image : residual);
      last = energy;
      scope(() => apply(direction, image));
      const curvature = dot(direction, image);
      if (!(curvature > 0)) return { solution, converged: false, iterations };
      addScaled(solution, energy / curvature, direction);
      addScaled(residual, -energy / curvature, image);
      onIteration?.(iterations + 1);
    }
  });
}
