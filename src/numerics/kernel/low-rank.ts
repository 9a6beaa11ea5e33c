// Pivoted incomplete Cholesky: K ≈ GᵀG in time n·rank² and memory n·rank, without forming K.

import type { Block } from '../../../bindings/block.js';
import { choleskyStep, surveyResidual } from '../../../bindings/gram.js';
import { sum } from '../../../bindings/vector.js';
import { allocate, requireMemory } from '../../../bindings/workspace.js';
import { count, MercerError } from '../../core/errors.js';
import type { Kernel } from './kernels.js';

/** Rows set aside at first. A smooth kernel on one variable rarely needs more. */
const FIRST_CAPACITY = 48;
/** A residual below this share of the diagonal is rounding, and dividing by its root would amplify that. */
const ROUNDING = 1e-14;

export interface LowRank {
  /** G: rank × points. Its columns at the pivots form an upper triangular matrix. */
  readonly factor: Block;
  readonly pivots: readonly number[];
  /** tr(K − GᵀG). */
  readonly residual: number;
  /** The cap on the rank ended the factorisation, not the tolerance. */
  readonly capped: boolean;
}

function overflow(caller: string): MercerError {
  return new MercerError(
    'invalid-input',
    `${caller}: the kernel overflows floating point. Rescale the data, or use a larger bandwidth.`,
  );
}

/** Stops when the residual trace is at most `tolerance` times the trace of K. The points have been prepared. */
export function factorKernel(
  caller: string,
  kernel: Pick<Kernel, 'tile' | 'diagonal'>,
  points: Block,
  tolerance: number,
  maxRank = points.cols,
): LowRank {
  const n = points.cols;
  const residual = allocate(1, n);
  kernel.diagonal(points, residual);
  if (!Number.isFinite(sum(residual))) throw overflow(caller);
  const whole = surveyResidual(residual);
  const pivots: number[] = [];
  let storage = allocate(0, n);
  for (let survey = whole; ; survey = surveyResidual(residual)) {
    const rank = pivots.length;
    if (!Number.isFinite(survey.trace)) throw overflow(caller);
    if (survey.least < -1e-6 * whole.greatest) {
      throw new MercerError(
        'degenerate-data',
        `${caller}: the kernel is not positive semidefinite on these data. Use one that is, such as 'gaussian'.`,
      );
    }
    const done = survey.trace <= tolerance * whole.trace || survey.greatest <= ROUNDING * whole.greatest;
    if (done || rank === maxRank)
      return { factor: storage.rowRange(0, rank), pivots, residual: Math.max(0, survey.trace), capped: !done };
    if (rank === storage.rows) {
      const capacity = Math.min(maxRank, n, Math.max(FIRST_CAPACITY, 3 * rank));
      requireMemory(
        capacity * n,
        `${caller} at rank ${String(capacity)} on ${count(n, 'point')}`,
        'Use a larger bandwidth or tolerance, or a lower maxRank',
      );
      const old = storage;
      storage = allocate(capacity, n);
      storage.rowRange(0, rank).assign(old);
    }
    kernel.tile(points.columnRange(survey.pivot, 1), points, storage.row(rank));
    choleskyStep(storage.rowRange(0, rank + 1), survey.pivot, residual);
    pivots.push(survey.pivot);
  }
}
