import type { Block } from '../../bindings/block.js';
import { factorLQ, solveInPlace, solveTriangularInPlace } from '../../bindings/factorizations.js';
import { loadTransposed, multiply, transpose } from '../../bindings/products.js';
import { normalizeMagnitude, scaleRows } from '../../bindings/vector.js';
import { load, scope } from '../../bindings/workspace.js';
import { MercerError } from '../core/errors.js';
import { type MatrixInput, type NumericTable, readTable } from '../core/input.js';
import { range } from '../core/lists.js';
import { type Matrix, resultMatrix } from '../core/matrix.js';
import { flag, readOptions, type Rules } from '../core/options.js';
import { readSquare, requireCopies, requireSameRows } from './operands.js';

/** Brings each row near 1, exactly, so that a small pivot means dependence and not small units. Returns the factors. */
function balanceRows(a: Block): number[] {
  return range(a.rows).map((i) => 1 / normalizeMagnitude(a.row(i)));
}

function requireRegular(leastPivot: number, a: NumericTable): void {
  if (leastPivot > 4 * Math.max(a.rows, a.cols) * Number.EPSILON) return;
  throw new MercerError(
    'degenerate-data',
    'solve: A is singular to working precision. Remove its dependent rows or columns, add a small multiple of the identity, or use svd.',
  );
}

function leastDiagonal(lower: Block): number {
  return Math.min(...range(lower.rows).map((i) => lower.get(i, i)));
}

function solveSquare(a: NumericTable, b: Block): Block {
  const rows = load(a);
  scaleRows(b, balanceRows(rows));
  const columns = transpose(rows);
  const columnFactors = balanceRows(columns);
  requireRegular(solveInPlace(transpose(columns, rows), b), a);
  return scaleRows(b, columnFactors);
}

function solveLeastSquares(a: NumericTable, b: Block): Block {
  const columns = loadTransposed(a);
  const columnFactors = balanceRows(columns);
  const { lower, orthonormal } = factorLQ(columns);
  requireRegular(leastDiagonal(lower), a);
  return scaleRows(solveTriangularInPlace(lower.T, 'lower', multiply(orthonormal, b)), columnFactors);
}

function solveLeastNorm(a: NumericTable, b: Block): Block {
  const rows = load(a);
  scaleRows(b, balanceRows(rows));
  const { lower, orthonormal } = factorLQ(rows);
  requireRegular(leastDiagonal(lower), a);
  return multiply(orthonormal.T, solveTriangularInPlace(lower, 'lower', b));
}

/**
 * The X with A·X = B. With more rows than columns in A it is the least-squares solution, and with fewer the
 * shortest one. A must have full rank.
 *
 * @example
 * solve([[2, 0], [0, 4]], [2, 2]).data; // Float64Array [1, 0.5]
 */
export function solve(A: MatrixInput, B: MatrixInput): Matrix {
  const a = readTable('solve: A', A);
  const b = readTable('solve: B', B);
  requireSameRows('solve', a, b);
  requireCopies('solve', a, 3 + (3 * b.cols) / Math.min(a.rows, a.cols));
  const solver = a.rows === a.cols ? solveSquare : a.rows > a.cols ? solveLeastSquares : solveLeastNorm;
  return scope(() => resultMatrix('solve', solver(a, load(b))));
}

export interface SolveTriangularOptions {
  /** Read the upper triangle of A. Default: false, the lower one, as `cholesky` gives. */
  readonly upper?: boolean;
  /** Solve with Aᵀ. Default: false. */
  readonly transpose?: boolean;
}

export const solveTriangularRules: Rules<SolveTriangularOptions> = { upper: flag, transpose: flag };

/**
 * The X with A·X = B for a triangular A. The other triangle is ignored.
 *
 * @example
 * const L = cholesky(A);
 * const X = solveTriangular(L, solveTriangular(L, B), { transpose: true });
 */
export function solveTriangular(A: MatrixInput, B: MatrixInput, options?: SolveTriangularOptions): Matrix {
  const chosen = readOptions('solveTriangular', options, solveTriangularRules);
  const a = readSquare('solveTriangular: A', A);
  const b = readTable('solveTriangular: B', B);
  requireSameRows('solveTriangular', a, b);
  requireCopies('solveTriangular', a, 1 + (2 * b.cols) / a.cols);
  const zero = range(a.rows).find((i) => a.data[i * (a.cols + 1)] === 0);
  if (zero !== undefined) {
    throw new MercerError(
      'degenerate-data',
      `solveTriangular: A has 0 on its diagonal in row ${String(zero)} (counted from 0). Pass a regular matrix, or use svd.`,
    );
  }
  return scope(() => {
    const triangle = load(a);
    return resultMatrix(
      'solveTriangular',
      solveTriangularInPlace(chosen.transpose ? triangle.T : triangle, chosen.upper ? 'upper' : 'lower', load(b)),
    );
  });
}
