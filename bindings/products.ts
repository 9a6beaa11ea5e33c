// Matrix products and transposes of blocks.

import { Block, type Transposed } from './block.js';
import { kernels } from './memory.js';
import { allocate, scope } from './workspace.js';

export type Operand = Block | Transposed;

/** Where a product goes: into = alpha·(the product) + beta·into. By default, a new block. */
export interface Destination {
  readonly into?: Block;
  readonly alpha?: number;
  readonly beta?: number;
}

/** Elements in a piece of data that is staged on its way in or out. It fits the second-level cache. */
const STAGED_ELEMENTS = 16384;

/** How many rows of `width` numbers to stage at a time. */
export function stagedRows(width: number): number {
  return 16 * Math.ceil(STAGED_ELEMENTS / 16 / width);
}

export function stored(operand: Operand): Block {
  return operand instanceof Block ? operand : operand.transposed;
}

function transposeFlags(transposeA: boolean, transposeB: boolean): number {
  return Number(transposeA) + 2 * Number(transposeB);
}

export function multiply(a: Operand, b: Operand, { into, alpha = 1, beta = 0 }: Destination = {}): Block {
  const c = into ?? allocate(a.rows, b.cols);
  if (a.cols !== b.rows || c.rows !== a.rows || c.cols !== b.cols) throw new Error('multiply(): shapes differ');
  const left = stored(a);
  const right = stored(b);
  const flags = transposeFlags(left !== a, right !== b);
  kernels().productF64(
    flags,
    c.rows,
    c.cols,
    a.cols,
    alpha,
    left.address,
    left.stride,
    right.address,
    right.stride,
    beta,
    c.address,
    c.stride,
  );
  return c;
}

/** A·Aᵀ, exactly symmetric and in half the time of `multiply`. Pass `a.T` for Aᵀ·A. */
export function multiplyByOwnTranspose(a: Operand, { into, alpha = 1, beta = 0 }: Destination = {}): Block {
  const c = into ?? allocate(a.rows, a.rows);
  const source = stored(a);
  kernels().rankUpdateF64(
    source !== a,
    a.rows,
    a.cols,
    alpha,
    source.address,
    source.stride,
    beta,
    c.address,
    c.stride,
  );
  return c;
}

export function transpose(a: Block, into = allocate(a.cols, a.rows)): Block {
  kernels().transposeF64(a.rows, a.cols, a.address, a.stride, into.address, into.stride);
  return into;
}

interface RowMajor {
  readonly data: Float64Array;
  readonly rows: number;
  readonly cols: number;
}

/** The transpose of a row-major matrix, brought in piece by piece so that the workspace never holds it twice. */
export function loadTransposed({ data, rows, cols }: RowMajor): Block {
  const result = allocate(cols, rows);
  scope(() => {
    const stage = allocate(Math.min(rows, stagedRows(cols)), cols);
    for (let first = 0; first < rows; first += stage.rows) {
      const count = Math.min(stage.rows, rows - first);
      transpose(stage.rowRange(0, count).write(data, first * cols), result.columnRange(first, count));
    }
  });
  return result;
}

/**
 * Replaces the first `w.rows` rows of x by W·x, piece by piece, and returns them. An upper triangular W, with its
 * zeros written out, takes about half the time.
 */
export function multiplyInPlace(w: Block, x: Block, shape: 'full' | 'upper' = 'full'): Block {
  const band = shape === 'upper' ? 8 : w.rows;
  const result = x.rowRange(0, w.rows);
  scope(() => {
    const stage = allocate(x.rows, Math.min(x.cols, stagedRows(x.rows)));
    for (let first = 0; first < x.cols; first += stage.cols) {
      const count = Math.min(stage.cols, x.cols - first);
      const piece = stage.columnRange(0, count).assign(x.columnRange(first, count));
      for (let i = 0; i < w.rows; i += band) {
        const height = Math.min(band, w.rows - i);
        const into = result.rowRange(i, height).columnRange(first, count);
        multiply(w.rowRange(i, height).columnRange(i, w.cols - i), piece.rowRange(i, w.cols - i), { into });
      }
    }
  });
  return result;
}

/** op(A)·op(B) computed in f32, from and to row-major arrays. */
export function multiplySingle(a: RowMajor, transposeA: boolean, b: RowMajor, transposeB: boolean): Float64Array {
  const [m, k] = transposeA ? [a.cols, a.rows] : [a.rows, a.cols];
  const n = transposeB ? b.rows : b.cols;
  return scope(() => {
    const [left, right, result] = [a.data.length, b.data.length, m * n].map(
      (length) => allocate(1, Math.ceil(length / 2)).address,
    );
    const { buffer } = kernels().memory;
    new Float32Array(buffer, left).set(a.data);
    new Float32Array(buffer, right).set(b.data);
    kernels().productF32(transposeFlags(transposeA, transposeB), m, n, k, 1, left, a.cols, right, b.cols, 0, result, n);
    return new Float64Array(new Float32Array(buffer, result, m * n));
  });
}

/** Copies the transpose of a block out, row-major, piece by piece. */
export function readTransposed(block: Block): Float64Array {
  const data = new Float64Array(block.rows * block.cols);
  if (data.length === 0) return data;
  scope(() => {
    const stage = allocate(Math.min(block.cols, stagedRows(block.rows)), block.rows);
    for (let first = 0; first < block.cols; first += stage.rows) {
      const count = Math.min(stage.rows, block.cols - first);
      transpose(block.columnRange(first, count), stage.rowRange(0, count)).read(data, first * block.rows);
    }
  });
  return data;
}

/** Copies the upper triangle of a square block over the lower one. */
export function mirrorUpper(a: Block): void {
  kernels().mirrorUpperF64(a.rows, a.address, a.stride);
}
