// The matrix C that ties the coefficients of tasks together, in the penalty ½·tr(ΘᵀCΘ) on a row of Θ for each task.

import type { Block } from '../../../bindings/block.js';
import { rowSums, scale } from '../../../bindings/vector.js';
import { allocate, clone } from '../../../bindings/workspace.js';
import { sumOf } from '../../core/lists.js';

/** Section 3.2.1: diag(λ) + γ·(diag(W1) − W). */
export function pairwisePenalty(ridges: readonly number[], coupling: number, similarity: Block): Block {
  const penalty = scale(clone(similarity), -coupling);
  ridges.forEach((_, t) => penalty.set(t, t, 0));
  rowSums(penalty).forEach((total, t) => penalty.set(t, t, ridges[t] - total));
  return penalty;
}

/** Section 3.2's shared and own parts, with the shared one eliminated: λ_t = ω₀ω_t/S and Γ = ωωᵀ/S, for S = ω₀ + Σω. */
export function sharedPenalty(own: readonly number[], shared: number): Block {
  const total = shared + sumOf(own);
  const similarity = allocate(own.length, own.length).fillWith((s, t) => own[s] * (own[t] / total));
  return pairwisePenalty(
    own.map((ridge) => ridge * (shared / total)),
    1,
    similarity,
  );
}
