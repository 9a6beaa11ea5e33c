// Exponential tilting: weights ∝ exp(offset + θᵀf) under which the features f have given means.
// θ minimises the convex ln mean exp(offset + θᵀf) − θᵀ·means + ½·Σ ridge·θ², by Newton's method.

import type { Block } from '../../bindings/block.js';
import { normalizeExponentials } from '../../bindings/entrywise.js';
import { multiply, multiplyByOwnTranspose } from '../../bindings/products.js';
import { addScaled, scale } from '../../bindings/vector.js';
import { allocate, loadVector, scope } from '../../bindings/workspace.js';
import { sumOver } from '../core/lists.js';
import { minimizeByNewton } from '../numerics/optimize/newton.js';
import { weightedProducts } from '../numerics/weighted.js';

export interface TiltSettings {
  readonly ridges: readonly number[];
  /** A row. Default: 0. */
  readonly offsets?: Block;
  readonly start?: readonly number[];
  readonly allows?: (coefficients: Float64Array) => boolean;
  readonly tolerance?: number;
}

/** @returns The weights, as a row with mean 1. */
export function tiltToMeans(
  features: Block,
  means: ArrayLike<number>,
  settings: TiltSettings,
): { coefficients: Float64Array; weights: Block } {
  const { ridges, offsets, start, allows, tolerance = 1e-14 } = settings;
  const weights = allocate(1, features.cols);
  const value = (theta: Float64Array): number => {
    if (allows?.(theta) === false) return Infinity;
    scope(() => multiply(loadVector(theta), features, { into: weights }));
    if (offsets) addScaled(weights, 1, offsets);
    return (
      normalizeExponentials(weights) + sumOver(theta.length, (k) => theta[k] * ((ridges[k] * theta[k]) / 2 - means[k]))
    );
  };
  const curvature = (theta: Float64Array): { gradient: Float64Array; hessian: Block } => {
    const reached = multiply(features, weights.T, { alpha: 1 / features.cols });
    const hessian = multiplyByOwnTranspose(reached, {
      into: scale(weightedProducts(features, weights), 1 / features.cols),
      alpha: -1,
      beta: 1,
    });
    ridges.forEach((ridge, k) => hessian.set(k, k, hessian.get(k, k) + ridge));
    return { gradient: reached.read().map((mean, k) => mean - means[k] + ridges[k] * theta[k]), hessian };
  };
  const coefficients = minimizeByNewton(
    Float64Array.from(start ?? ridges.map(() => 0)),
    { value, curvature },
    tolerance,
    30,
  );
  return { coefficients, weights };
}
