// Reading and checking the arguments of the dense routines.

import { requireMemory } from '../../bindings/workspace.js';
import { MercerError, shapeOf } from '../core/errors.js';
import { type NumericTable, readTable } from '../core/input.js';

/** Refuses a routine that would hold more than the limit allows: `copies` matrices the size of A. */
export function requireCopies(
  caller: string,
  a: { readonly rows: number; readonly cols: number },
  copies: number,
): void {
  requireMemory(copies * a.rows * a.cols, `${caller} of ${shapeOf(a)}`, 'Use a smaller matrix');
}

export function readSquare(argument: string, input: unknown): NumericTable {
  const table = readTable(argument, input);
  if (table.rows === table.cols) return table;
  throw new MercerError('invalid-input', `${argument} is ${shapeOf(table)}. Pass a square matrix.`);
}

/** Allows the asymmetry that rounding leaves, even in f32, but not a matrix with one triangle missing. */
export function readSymmetric(argument: string, input: unknown): NumericTable {
  const table = readSquare(argument, input);
  const { data, rows: n } = table;
  let largest = 0;
  let worst = { gap: 0, i: 0, j: 0 };
  for (let i = 0; i < n; i++) {
    for (let j = i; j < n; j++) {
      const gap = Math.abs(data[i * n + j] - data[j * n + i]);
      if (gap > worst.gap) worst = { gap, i, j };
      if (Math.abs(data[i * n + j]) > largest) largest = Math.abs(data[i * n + j]);
    }
  }
  if (worst.gap <= 1e-6 * largest) return table;
  const entry = (i: number, j: number): string => `${String(data[i * n + j])} at row ${String(i)}, column ${String(j)}`;
  throw new MercerError(
    'invalid-input',
    `${argument} is not symmetric: it has ${entry(worst.i, worst.j)} but ${entry(worst.j, worst.i)}. Pass (A + Aᵀ)/2 if that is rounding.`,
  );
}

export function requireSameRows(caller: string, a: NumericTable, b: NumericTable): void {
  if (a.rows === b.rows) return;
  throw new MercerError(
    'invalid-input',
    `${caller}: A is ${shapeOf(a)} and B is ${shapeOf(b)}. Give B as many rows as A.`,
  );
}

export function notPositiveDefinite(argument: string, pivot: number): MercerError {
  return new MercerError(
    'degenerate-data',
    `${argument} is not positive definite: it fails at row ${String(pivot)} (counted from 0). Add a small multiple of the identity.`,
  );
}
