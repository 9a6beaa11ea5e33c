// Orthogonal matrices: drawing one, finding the nearest, and orienting vectors that are defined up to sign.

import type { Block } from '../../bindings/block.js';
import { factorLQ, singularValueDecomposition } from '../../bindings/factorizations.js';
import { multiply } from '../../bindings/products.js';
import { dot, scale, scaleRows } from '../../bindings/vector.js';
import { allocate, scope } from '../../bindings/workspace.js';
import { dominantSign, range } from '../core/lists.js';
import type { Random } from '../core/random.js';

/** Uniform over the orthogonal group: Gram–Schmidt on a Gaussian matrix. */
export function randomOrthogonal(order: number, random: Random): Block {
  return factorLQ(allocate(order, order).fillWith(() => random.normal())).orthonormal;
}

/** Replaces W by (W·Wᵀ)^(−1/2)·W. The SVD gives an orthogonal result even when W is singular. */
export function orthogonalize(w: Block): Block {
  scope(() => {
    const { left, right } = singularValueDecomposition(w);
    multiply(left.T, right, { into: w });
  });
  return w;
}

/** Scales each row to unit length, and returns the lengths. A row of zeros is left alone. */
export function normalizeRows(w: Block): number[] {
  return range(w.rows).map((i) => {
    const length = Math.sqrt(dot(w.row(i), w.row(i)));
    if (length > 0) scale(w.row(i), 1 / length);
    return length;
  });
}

/** Negates rows so that the largest entry of each is positive, and returns the signs that were applied. */
export function orientRows(vectors: Block): number[] {
  const signs = range(vectors.rows).map((i) => dominantSign(vectors.view(i)));
  scaleRows(vectors, signs);
  return signs;
}
