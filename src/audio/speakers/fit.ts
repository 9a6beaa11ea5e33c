// Kernel logistic regression on the sequence kernel, as weights on the pre-images that a model keeps.

import { solveTriangularInPlace } from '../../../bindings/factorizations.js';
import { readTransposed, transpose } from '../../../bindings/products.js';
import { gatherColumns, multiplyRows } from '../../../bindings/vector.js';
import { load, scope } from '../../../bindings/workspace.js';
import type { Diagnostics } from '../../core/diagnostics.js';
import { Matrix, resultMatrix } from '../../core/matrix.js';
import { kernelLogistic, type KernelLogisticOptions } from '../../learning/kernel-logistic/index.js';
import type { Tuning } from '../../learning/validation.js';
import { embed, type Sequences } from './embedding.js';

/** A mean of Gaussians over frames lies far below 1, so the default penalties are lowered by this factor. */
const PENALTY_SHARE = 0.1;

export interface SequenceProblem extends Sequences {
  /** Each class from 0 on must occur. */
  readonly codes: Int32Array;
}

export interface SequenceFit extends Tuning {
  readonly points: Matrix;
  readonly weights: Matrix;
  readonly diagnostics: Diagnostics;
}

export function fitSequences(problem: SequenceProblem, bandwidth: number, options: KernelLogisticOptions): SequenceFit {
  return scope(() => {
    const { features, triangle, landmarks } = embed(problem, bandwidth);
    const share = options.regularization === undefined ? PENALTY_SHARE : 1;
    const linear = { ...options, kernel: 'linear', bandwidth: Math.sqrt(share) } as const;
    const { map, regularization, validation, diagnostics } = kernelLogistic(features, problem.codes, linear);
    const bySegment = transpose(solveTriangularInPlace(triangle, 'upper', transpose(load(map.weights))));
    return {
      points: new Matrix(landmarks.points.cols, landmarks.points.rows, readTransposed(landmarks.points)),
      weights: resultMatrix(
        'enrolSpeakers',
        multiplyRows(gatherColumns(bySegment, landmarks.owners), landmarks.weights),
      ),
      bandwidth,
      regularization: share * regularization,
      validation,
      diagnostics,
    };
  });
}
