import type { Block } from '../../bindings/block.js';
import { solveTriangularInPlace } from '../../bindings/factorizations.js';
import { loadTransposed, readTransposed, transpose } from '../../bindings/products.js';
import { gatherColumns } from '../../bindings/vector.js';
import { allocate, load, requireMemory, scope } from '../../bindings/workspace.js';
import { type Diagnostics, makeDiagnostics } from '../core/diagnostics.js';
import { shapeOf } from '../core/errors.js';
import { type MatrixInput, type NumericTable, readTable } from '../core/input.js';
import { Matrix, tabulate } from '../core/matrix.js';
import { nonNegativeNumber, readOptions, type Rules, wholeNumber } from '../core/options.js';
import { readForModel } from '../models/columns.js';
import { mapRows } from '../models/rows.js';
import { type Kernel, KERNEL_NAMES, kernelRule } from '../numerics/kernel/kernels.js';
import { factorKernel } from '../numerics/kernel/low-rank.js';
import { type KernelOptions, kernelRules, loadKernel } from './gram.js';
import { readSymmetric } from './operands.js';

export interface IncompleteCholeskyOptions extends Omit<KernelOptions, 'kernel'> {
  /** A name, your own function of two rows, or `'precomputed'` when X is the kernel matrix. Default: `'gaussian'`. */
  readonly kernel?: KernelOptions['kernel'] | 'precomputed';
  /** Stops when the trace of K − factor·factorᵀ is at most this share of the trace of K. Default: 1e-6. */
  readonly tolerance?: number;
  /** Stops at this rank at the latest, with a warning. Default: 500. */
  readonly maxRank?: number;
}

export interface IncompleteCholesky {
  /** Rows × rank, with K ≈ factor·factorᵀ. Its rows at the pivots form a lower triangular matrix. */
  readonly factor: Matrix;
  readonly rank: number;
  /** The rows that were chosen, in order. The approximation is exact on them. */
  readonly pivots: readonly number[];
  /** The trace of K − factor·factorᵀ. */
  readonly residual: number;
  readonly bandwidth: number;
  /**
   * The rows that new data would have in `factor`. With a precomputed kernel, pass the kernel's values between the
   * new rows and all the old ones.
   */
  readonly features: (X: MatrixInput) => Matrix;
  readonly diagnostics: Diagnostics;
}

export const incompleteCholeskyRules: Rules<IncompleteCholeskyOptions> = {
  ...kernelRules,
  kernel: kernelRule([...KERNEL_NAMES, 'precomputed']),
  tolerance: nonNegativeNumber,
  maxRank: wholeNumber(1),
};

const CALLER = 'incompleteCholesky';

/** What the factorisation and its features need of a kernel, whether it is evaluated or looked up. */
interface Source {
  readonly kernel: Pick<Kernel, 'tile' | 'diagonal'>;
  readonly points: Block;
  readonly bandwidth: number;
  /** Gives the function from new rows to their kernel values at the pivots, pivots × rows. It outlives the scope. */
  readonly towards: (pivots: readonly number[]) => (rows: Block) => Block;
}

function evaluated(table: NumericTable, options: KernelOptions): Source {
  const loaded = loadKernel(CALLER, table, options);
  const { kernel } = loaded;
  return {
    ...loaded,
    towards(pivots) {
      const chosen = tabulate(pivots.length, table.cols, (k, j) => table.data[pivots[k] * table.cols + j]);
      return (rows) => {
        const values = allocate(pivots.length, rows.rows);
        kernel.tile(kernel.prepare(loadTransposed(chosen)), kernel.prepare(transpose(rows)), values);
        return values;
      };
    },
  };
}

/** The points are row numbers. The factorisation only ever asks for one whole row. */
function lookedUp({ data, rows: n }: NumericTable): Source {
  return {
    kernel: {
      tile: (pivot, _, into) => void into.write(data, pivot.get(0, 0) * n),
      diagonal: (_, into) => void into.fillWith((_, i) => data[i * (n + 1)]),
    },
    points: allocate(1, n).fillWith((_, i) => i),
    bandwidth: 1,
    towards: (pivots) => (rows) => transpose(gatherColumns(rows, pivots)),
  };
}

/** A new point t has the features L⁻¹·k(pivots, t), where L holds the factor's rows at the pivots. */
function featureMap(
  upper: Matrix,
  kernelAtPivots: (rows: Block) => Block,
  cols: number,
  names: readonly string[] | undefined,
): IncompleteCholesky['features'] {
  return (X) => {
    const table = readForModel('features: X', X, cols, names);
    if (upper.rows === 0) return new Matrix(table.rows, 0);
    return scope(() => {
      const triangle = load(upper);
      return mapRows('features', table, upper, (rows, into) => {
        scope(() => transpose(solveTriangularInPlace(triangle.T, 'upper', kernelAtPivots(rows)), into));
      });
    });
  };
}

/**
 * A low-rank factor of the kernel matrix K of the rows of X, by pivoted incomplete Cholesky. It takes time in
 * rows × rank² and never forms K.
 *
 * @example
 * const { factor, features } = incompleteCholesky(X, { bandwidth: 1 });
 * const more = features(newRows);
 */
export function incompleteCholesky(X: MatrixInput, options?: IncompleteCholeskyOptions): IncompleteCholesky {
  const {
    kernel,
    tolerance = 1e-6,
    maxRank = 500,
    ...parameters
  } = readOptions(CALLER, options, incompleteCholeskyRules);
  const table = (kernel === 'precomputed' ? readSymmetric : readTable)(`${CALLER}: X`, X);
  const job = `${CALLER} of ${shapeOf(table)}`;
  requireMemory(table.rows * (kernel === 'precomputed' ? 2 : table.cols + 1), job, 'Use fewer rows');
  return scope(() => {
    const source = kernel === 'precomputed' ? lookedUp(table) : evaluated(table, { ...parameters, kernel });
    const { factor, pivots, residual, capped } = factorKernel(CALLER, source.kernel, source.points, tolerance, maxRank);
    const rank = pivots.length;
    requireMemory(rank * table.rows, job, 'Use a larger bandwidth or tolerance, or a lower maxRank');
    const upper = new Matrix(rank, rank, gatherColumns(factor, pivots).read());
    const message = `The rank reached maxRank (${String(maxRank)}) with a residual trace of ${residual.toPrecision(3)}. Raise maxRank, the bandwidth or the tolerance.`;
    return Object.freeze({
      factor: new Matrix(table.rows, rank, readTransposed(factor)),
      rank,
      pivots: Object.freeze(pivots),
      residual,
      bandwidth: source.bandwidth,
      features: featureMap(upper, source.towards(pivots), table.cols, table.names),
      diagnostics: makeDiagnostics(!capped, rank, capped ? [{ code: 'rank-capped', message }] : []),
    });
  });
}
