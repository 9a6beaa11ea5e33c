// Telling heavy-tailed components from Gaussian ones, and turning the latter into principal components.

import type { Block } from '../../../../bindings/block.js';
import { singularValueDecomposition } from '../../../../bindings/factorizations.js';
import { gatherRows } from '../../../../bindings/vector.js';
import { identity } from '../../../../bindings/workspace.js';
import type { Warning } from '../../../core/diagnostics.js';
import { range } from '../../../core/lists.js';
import { gaussianWarning } from '../../shapes.js';
import type { GeneralizedOptions } from './options.js';

/** At the default, the excess kurtosis 6/(ν − 4) is six times its standard error in a Gaussian sample. */
export function gaussianComponents(degrees: ArrayLike<number>, samples: number, options: GeneralizedOptions): number[] {
  const { gaussianFrom = 4 + Math.sqrt(samples / 24) } = options;
  return range(degrees.length).filter((j) => degrees[j] >= gaussianFrom);
}

/** The rotation that makes the `gaussian` rows of `loadings` orthogonal and of falling length, and leaves the others. */
export function principalRotation(loadings: Block, gaussian: readonly number[]): Block {
  const rotation = identity(loadings.rows);
  if (gaussian.length < 2) return rotation;
  const { left } = singularValueDecomposition(gatherRows(loadings, gaussian));
  gaussian.forEach((i, a) => gaussian.forEach((j, b) => rotation.set(i, j, left.get(a, b))));
  return rotation;
}

export function warnOfGaussianBlock(gaussian: readonly number[]): Warning[] {
  return gaussianWarning(
    gaussian.length,
    "They are given as principal components. Use 'adaptiveICA' for sources flatter than a Gaussian.",
  );
}
