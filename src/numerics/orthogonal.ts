// Orthogonal matrices: drawing one, finding the nearest, following a geodesic, and orienting vectors that are defined up to sign.

import type { Block } from '../../bindings/block.js';
import { factorLQ, singularValueDecomposition } from '../../bindings/factorizations.js';
import { multiply } from '../../bindings/products.js';
import { dot, scale, scaleRows } from '../../bindings/vector.js';
import { allocate, identity, scope } from '../../bindings/workspace.js';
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

/** exp(Ω) for a skew Ω, which is a rotation: the Taylor series of a small fraction of Ω, squared back up. */
export function exponential(skew: Block): Block {
  const result = identity(skew.rows);
  scope(() => {
    const squarings = Math.max(0, Math.ceil(Math.log2(16 * Math.sqrt(dot(skew, skew)))));
    const spare = allocate(skew.rows, skew.rows);
    for (let power = 8; power >= 1; power--) {
      multiply(skew, spare.assign(result), { into: result, alpha: 1 / (power * 2 ** squarings) });
      for (let i = 0; i < result.rows; i++) result.set(i, i, result.get(i, i) + 1);
    }
    for (let k = 0; k < squarings; k++) multiply(spare.assign(result), spare, { into: result });
  });
  return result;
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
