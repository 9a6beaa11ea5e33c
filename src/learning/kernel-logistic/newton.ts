// Minimises −Σ wᵢ ln softmax(Θfᵢ)[yᵢ] + (δ/2)‖Θ‖² by Newton steps with conjugate gradients. With K = FᵀF and
// Θ = VFᵀ, this is the kernel problem in the inner product tr(SKTᵀ), at a cost linear in the rows.

import type { Block } from '../../../bindings/block.js';
import { multiply } from '../../../bindings/products.js';
import {
  addScaled,
  addToRows,
  columnSums,
  dot,
  multiplyEntries,
  multiplyRows,
  scale,
  softmaxColumns,
  sum,
} from '../../../bindings/vector.js';
import { allocate, clone, loadVector, scope, zeros } from '../../../bindings/workspace.js';
import { backtrack } from '../../numerics/optimize/line-search.js';

const MOST_PASSES = 200;

export interface SoftmaxProblem {
  /** Features × rows. */
  readonly features: Block;
  /** Each feature's weighted sum of squares. They precondition best when the features are orthogonal. */
  readonly energies: Float64Array;
  /** Classes × rows. */
  readonly indicators: Block;
  readonly weights: Block;
  readonly penalty: number;
}

export interface NewtonSettings {
  readonly maxIterations: number;
  /** On the fall that a Newton step promises, relative to the objective. */
  readonly tolerance: number;
}

function objective({ indicators, weights, penalty }: SoftmaxProblem, theta: Block, scores: Block): number {
  return scope(() => {
    const losses = addScaled(softmaxColumns(clone(scores)), -1, columnSums(multiplyEntries(clone(scores), indicators)));
    return dot(losses, weights) + (penalty / 2) * dot(theta, theta);
  });
}

/** Solves Hessian·step = residual, which is spoilt. `change` is step·F. */
function newtonStep(
  problem: SoftmaxProblem,
  probabilities: Block,
  residual: Block,
  accuracy: number,
): { step: Block; change: Block } {
  const { features, energies, weights, penalty } = problem;
  const weighted = multiplyRows(clone(probabilities), weights);
  const total = sum(weights);
  const curvature = Math.max(0, 1 - dot(weighted, probabilities) / (total || 1)) / (probabilities.rows - 1);
  const inverse = loadVector(energies.map((energy) => 1 / (curvature * energy + penalty)));
  const [step, change] = [zeros(residual.rows, residual.cols), zeros(probabilities.rows, probabilities.cols)];
  const direction = multiplyRows(clone(residual), inverse);
  const first = dot(residual, direction);
  for (let pass = 0, size = first; pass < MOST_PASSES && size > accuracy * first; pass++) {
    size = scope(() => {
      const moved = multiply(direction, features);
      const bent = multiplyEntries(moved, probabilities, allocate(moved.rows, moved.cols));
      const means = columnSums(bent);
      multiplyEntries(addToRows(bent.assign(moved), -1, means), weighted);
      const image = multiply(bent, features.T, { into: clone(direction), beta: penalty });
      const length = size / dot(direction, image);
      if (!(length > 0 && length < Infinity)) return 0;
      addScaled(step, length, direction);
      addScaled(change, length, moved);
      const preconditioned = multiplyRows(addScaled(residual, -length, image), inverse, image);
      const next = dot(residual, preconditioned);
      addScaled(scale(direction, next / size), 1, preconditioned);
      return next;
    });
  }
  return { step, change };
}

/** Improves Θ (classes × features) in place, and gives its scores (classes × rows). */
export function fitSoftmax(
  problem: SoftmaxProblem,
  theta: Block,
  { maxIterations, tolerance }: NewtonSettings,
): { scores: Block; converged: boolean; iterations: number } {
  const { features, indicators, weights, penalty } = problem;
  const scores = multiply(theta, features);
  const accuracy = tolerance > 1e-6 ? 1e-2 : 1e-4;
  for (let iterations = 1; iterations <= maxIterations; iterations++) {
    const converged = scope(() => {
      const value = objective(problem, theta, scores);
      const probabilities = clone(scores);
      softmaxColumns(probabilities);
      const errors = multiplyRows(addScaled(clone(indicators), -1, probabilities), weights);
      const downhill = multiply(errors, features.T, { into: clone(theta), beta: -penalty });
      const { step, change } = newtonStep(problem, probabilities, clone(downhill), accuracy);
      const slope = -dot(downhill, step);
      const valueAt = (length: number): number =>
        scope(() =>
          objective(problem, addScaled(clone(theta), length, step), addScaled(clone(scores), length, change)),
        );
      const length = slope < 0 ? backtrack(valueAt, value, slope, 1) : undefined;
      if (length === undefined) return !(-slope > Math.max(tolerance, 1e-10) * value + 1e-12);
      addScaled(theta, length, step);
      addScaled(scores, length, change);
      return -slope <= 2 * tolerance * value;
    });
    if (converged) return { scores, converged, iterations };
  }
  return { scores, converged: false, iterations: maxIterations };
}
