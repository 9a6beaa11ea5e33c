// Gram tiles and the steps of their factorisation. Points are the columns of a block.

import type { Block } from './block.js';
import { kernels } from './memory.js';
import { allocate, loadVector, scope } from './workspace.js';

/** In the order of `Kind` in `assembly/kernel/gram.ts`, which gives each formula. */
const KINDS = [
  'gaussian',
  'laplacian',
  'cauchy',
  'truncated',
  'ball',
  'delta',
  'squaredDistance',
  'polynomial',
  'hermite',
] as const;

/** A kernel that the core evaluates. */
export interface KernelFormula {
  readonly kind: (typeof KINDS)[number];
  readonly factor?: number;
  readonly offset?: number;
  readonly degree?: number;
}

function withDescription(
  { kind, factor = 1, offset = 0, degree = 1 }: KernelFormula,
  use: (address: number) => void,
): void {
  scope(() => use(loadVector([KINDS.indexOf(kind), factor, offset, degree]).address));
}

/** into = k(a_i, b_j). */
export function gramTile(formula: KernelFormula, a: Block, b: Block, into = allocate(a.cols, b.cols)): Block {
  withDescription(formula, (description) =>
    kernels().gramTile(
      description,
      a.rows,
      a.cols,
      b.cols,
      a.address,
      a.stride,
      b.address,
      b.stride,
      into.address,
      into.stride,
    ),
  );
  return into;
}

export function gramDiagonal(formula: KernelFormula, a: Block, into: Block): void {
  withDescription(formula, (description) =>
    kernels().gramDiagonal(description, a.rows, a.cols, a.address, a.stride, into.address),
  );
}

/** into = vectors·Kᵀ for K = k(a_i, b_j), which is never stored. */
export function gramTimes(formula: KernelFormula, a: Block, b: Block, vectors: Block, into: Block): void {
  withDescription(formula, (description) =>
    kernels().gramTimes(
      description,
      a.rows,
      a.cols,
      b.cols,
      a.address,
      a.stride,
      b.address,
      b.stride,
      vectors.rows,
      vectors.address,
      vectors.stride,
      into.address,
      into.stride,
    ),
  );
}

export interface ResidualSurvey {
  /** Where the greatest entry is. */
  readonly pivot: number;
  readonly least: number;
  readonly greatest: number;
  readonly trace: number;
}

export function surveyResidual(residual: Block): ResidualSurvey {
  return scope(() => {
    const summary = allocate(1, 3);
    const pivot = kernels().surveyResidual(residual.cols, residual.address, summary.address);
    return { pivot, least: summary.get(0, 0), greatest: summary.get(0, 1), trace: summary.get(0, 2) };
  });
}

/** Turns the last row of `factor` from the kernel's column at `pivot` into a row of the factor. */
export function choleskyStep(factor: Block, pivot: number, residual: Block): void {
  scope(() => {
    const scratch = allocate(1, factor.rows);
    kernels().choleskyStep(
      factor.cols,
      factor.rows - 1,
      pivot,
      factor.address,
      factor.stride,
      residual.address,
      scratch.address,
    );
  });
}
