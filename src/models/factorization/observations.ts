// Data in the workspace, divided by their mean. Codes H are components × rows and parts P components × columns, so
// that X ≈ Hᵀ·P and each component is contiguous in both.

import type { Block } from '../../../bindings/block.js';
import { multiply, transpose } from '../../../bindings/products.js';
import { sparseProduct } from '../../../bindings/solvers.js';
import { dot, exactUnit, extremes, scale, sum } from '../../../bindings/vector.js';
import { allocate, load, scope } from '../../../bindings/workspace.js';
import { isSparse, type SparseMatrix, transposeSparse } from '../../core/sparse.js';
import { loadSparse } from '../../numerics/sparse.js';
import { densify, type Entries, refuseEntry } from './input.js';

export interface Observations {
  readonly rows: number;
  readonly cols: number;
  /** What the data were divided by; 0 if they are all 0. */
  readonly unit: number;
  /** The sum of squares. */
  readonly energy: number;
  /** P·Xᵀ, in a new block. */
  readonly timesParts: (parts: Block) => Block;
  /** H·X, in a new block. */
  readonly timesCodes: (codes: Block) => Block;
  /** Absent for sparse data. */
  readonly x?: Block;
  readonly mask?: Block | undefined;
}

export interface DenseObservations extends Observations {
  readonly x: Block;
}

export function isDense(data: Observations): data is DenseObservations {
  return data.x !== undefined;
}

export function denseObservations(x: Block, mask: Block | undefined, unit: number): DenseObservations {
  const { rows, cols } = x;
  return {
    rows,
    cols,
    x,
    mask,
    unit,
    energy: dot(x, x),
    timesParts: (parts) => multiply(parts, x.T),
    timesCodes: (codes) => multiply(codes, x),
  };
}

/** The same data with rows and columns exchanged. Dense data are copied. */
export function transposed(data: Observations): Observations {
  if (isDense(data)) return denseObservations(transpose(data.x), data.mask && transpose(data.mask), data.unit);
  return { ...data, rows: data.cols, cols: data.rows, timesParts: data.timesCodes, timesCodes: data.timesParts };
}

/** Returns the greatest of the entries, which are loaded as `stored`. */
export function refuseNegative(argument: string, entries: Entries, stored: Block): number {
  const { least, greatest } = extremes(stored);
  if (least >= 0) return greatest;
  const reason =
    "a nonnegative factorisation needs entries of at least 0. Do not centre the data; shift or clip them, or use 'pca'.";
  throw refuseEntry(argument, entries, (value) => value < 0, reason);
}

/** Divides the stored values by the mean of `count` entries, and returns that mean. */
function divideByMean(argument: string, entries: Entries, stored: Block, count: number): number {
  const greatest = refuseNegative(argument, entries, stored);
  if (!(greatest > 0)) return 0;
  const unit = exactUnit(greatest);
  const mean = sum(scale(stored, 1 / unit)) / count;
  scale(stored, 1 / mean);
  return Math.max(Number.MIN_VALUE, unit * mean);
}

function sparseObservations(argument: string, matrix: SparseMatrix): Observations {
  const { rows, cols } = matrix;
  const [byRow, byColumn] = [loadSparse(matrix), loadSparse(transposeSparse(matrix))];
  const unit = divideByMean(argument, { values: matrix }, byRow.values, rows * cols);
  divideByMean(argument, { values: matrix }, byColumn.values, rows * cols);
  const times =
    (side: typeof byRow) =>
    (factor: Block): Block => {
      const result = allocate(factor.rows, side.starts.cols - 1);
      scope(() => transpose(sparseProduct(side, transpose(factor)), result));
      return result;
    };
  // A row may store one place twice, and those values add up before they are squared.
  const [sums, scaled] = [new Float64Array(cols), byRow.values.read()];
  let energy = 0;
  for (let i = 0; i < rows; i++) {
    for (let k = matrix.indptr[i]; k < matrix.indptr[i + 1]; k++) sums[matrix.indices[k]] += scaled[k];
    for (let k = matrix.indptr[i]; k < matrix.indptr[i + 1]; k++) {
      energy += sums[matrix.indices[k]] ** 2;
      sums[matrix.indices[k]] = 0;
    }
  }
  return { rows, cols, unit, energy, timesParts: times(byRow), timesCodes: times(byColumn) };
}

/** f64 numbers that `loadObservations` takes. */
export function sizeOf({ values, mask }: Entries, keepSparse: boolean): number {
  if (isSparse(values) && keepSparse) return 4 * values.values.length + values.rows + values.cols;
  return values.rows * values.cols * (mask ? 2 : 1);
}

export function loadObservations(argument: string, entries: Entries, keepSparse: boolean): Observations {
  const { values } = entries;
  if (isSparse(values) && keepSparse) return sparseObservations(argument, values);
  const x = load(isSparse(values) ? densify(argument, values) : values);
  const mask = entries.mask && load(entries.mask);
  return denseObservations(x, mask, divideByMean(argument, entries, x, mask ? sum(mask) : x.rows * x.cols));
}
