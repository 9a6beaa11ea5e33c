// Orthogonal matrices: drawing one, finding the nearest, following a geodesic, and orienting vectors that are defined up to sign.

import type { Block } from '../../bindings/block.js';
import { factorLQ, singularValueDecomposition } from '../../bindings/factorizations.js';
import { multiply } from '../../bindings/products.js';
import { addScaled, dot, scale, scaleRows } from '../../bindings/vector.js';
import { allocate, identity, scope } from '../../bindings/workspace.js';
import { dominantSign, range } from '../core/lists.js';
import type { Random } from '../core/random.js';

/** The first rows of a uniformly random orthogonal matrix: Gram–Schmidt on a Gaussian matrix. */
export function randomOrthogonal(order: number, random: Random, rows = order): Block {
  return factorLQ(allocate(rows, order).fillWith(() => random.normal())).orthonormal;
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

/** Removes from each row of x, in place, its part within the span of the orthonormal rows of W. */
export function projectAway(x: Block, w: Block): Block {
  if (w.rows > 0) scope(() => multiply(multiply(x, w.T), w, { into: x, alpha: -1, beta: 1 }));
  return x;
}

/** Replaces the rows of W by Gram–Schmidt's. */
export function orthonormalizeRows(w: Block): Block {
  scope(() => w.assign(factorLQ(w).orthonormal));
  return w;
}

/** Moves the span of the orthonormal rows of W along the geodesic that sets off in `direction`, which is spoilt. */
export function followGeodesic(w: Block, direction: Block): void {
  scope(() => {
    const { left, values, right } = singularValueDecomposition(projectAway(direction, w));
    const turned = addScaled(
      scaleRows(multiply(left, w), values.map(Math.cos)),
      1,
      scaleRows(right, values.map(Math.sin)),
    );
    multiply(left.T, turned, { into: w });
  });
}
