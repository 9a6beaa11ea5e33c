// Functions of symmetric matrices that are positive semidefinite but for rounding.

import type { Block } from '../../bindings/block.js';
import { choleskyInPlace, solveTriangularInPlace, symmetricEigen } from '../../bindings/factorizations.js';
import { clone } from '../../bindings/workspace.js';
import { MercerError } from '../core/errors.js';
import { leastRidge } from './kernel/basis-ridge.js';

/** The ascending eigenvalues above `cutoff` times the greatest and above 0, with their vectors in rows. */
export function leadingEigen(a: Block, cutoff: number): { values: Float64Array; vectors: Block } {
  const { values, vectors } = symmetricEigen(a);
  const kept = values.filter((value) => value > Math.max(0, cutoff * values[values.length - 1]));
  return { values: kept, vectors: vectors.rowRange(values.length - kept.length, kept.length) };
}

/** The upper U with UᵀU = A + ridge·I. The ridge rises only where rounding defeats it. */
export function factorWithRidge(a: Block, ridge: number): Block {
  const factor = clone(a);
  for (let tries = 0, added = Math.max(ridge, leastRidge(a)); tries < 17; tries++, added *= 10) {
    for (let i = 0; i < a.rows; i++) factor.set(i, i, a.get(i, i) + added);
    if (choleskyInPlace(factor) === undefined) return factor;
    factor.assign(a);
  }
  throw new MercerError('invalid-option', 'The linear system overflows floating point. Bring the penalties nearer 1.');
}

/** Replaces B by (UᵀU)⁻¹·B. */
export function solveFactored(factor: Block, b: Block): Block {
  return solveTriangularInPlace(factor, 'upper', solveTriangularInPlace(factor.T, 'upper', b));
}
