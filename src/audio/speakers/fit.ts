// Kernel logistic regression on the sequence kernel, expanded on some of the segments so that its cost is linear in all.

import type { Block } from '../../../bindings/block.js';
import { solveTriangularInPlace } from '../../../bindings/factorizations.js';
import { readTransposed, transpose } from '../../../bindings/products.js';
import { gatherColumns, multiplyRows } from '../../../bindings/vector.js';
import { load, loadVector, scope } from '../../../bindings/workspace.js';
import type { Diagnostics } from '../../core/diagnostics.js';
import { range } from '../../core/lists.js';
import { Matrix, resultMatrix } from '../../core/matrix.js';
import { kernelLogistic, type KernelLogisticOptions } from '../../learning/kernel-logistic/index.js';
import type { Tuning } from '../../learning/validation.js';
import { factorKernel } from '../../numerics/kernel/low-rank.js';
import { type Clusters, type PointSets, preImageSets, setKernel } from './point-sets.js';

const CALLER = 'enrolSpeakers';
const RANK_TOLERANCE = 1e-9;

export interface SequenceProblem {
  readonly frames: Block;
  readonly sequences: readonly Clusters[];
  /** Each class from 0 on must occur. */
  readonly codes: Int32Array;
  /** The ascending numbers of the sequences that the kernel is expanded on. */
  readonly centres: readonly number[];
}

export interface SequenceFit extends Tuning {
  readonly points: Matrix;
  readonly weights: Matrix;
  readonly diagnostics: Diagnostics;
}

/** A pivoted Cholesky factor of a whole Gram matrix, whose rows' numbers stand in for points. */
function factorGram(gram: Block): { factor: Block; pivots: readonly number[] } {
  const numbers = loadVector(range(gram.rows));
  const lookUp = {
    tile: (pivot: Block, _: Block, into: Block) => void into.assign(gram.row(pivot.get(0, 0))),
    diagonal: (_: Block, into: Block) => void into.fillWith((_, i) => gram.get(i, i)),
  };
  return factorKernel(CALLER, lookUp, numbers, RANK_TOLERANCE);
}

export function fitSequences(
  { frames, sequences, codes, centres }: SequenceProblem,
  bandwidth: number,
  options: KernelLogisticOptions,
): SequenceFit {
  return scope(() => {
    const setsOf = (which: readonly number[]): PointSets =>
      preImageSets(
        frames,
        which.map((i) => sequences[i]),
        bandwidth,
      );
    const basis = setsOf(centres);
    const { factor, pivots } = factorGram(setKernel(basis, basis, bandwidth));
    const [triangle, landmarks] = [gatherColumns(factor, pivots), setsOf(pivots.map((k) => centres[k]))];
    const features =
      centres.length === sequences.length
        ? factor
        : solveTriangularInPlace(triangle.T, 'upper', setKernel(landmarks, setsOf(range(sequences.length)), bandwidth));
    const { map, regularization, validation, diagnostics } = kernelLogistic(
      new Matrix(features.cols, features.rows, readTransposed(features)),
      codes,
      { ...options, kernel: 'linear', standardize: false },
    );
    const bySegment = transpose(solveTriangularInPlace(triangle, 'upper', transpose(load(map.weights))));
    return {
      points: new Matrix(landmarks.points.cols, frames.rows, readTransposed(landmarks.points)),
      weights: resultMatrix(CALLER, multiplyRows(gatherColumns(bySegment, landmarks.owners), landmarks.weights)),
      bandwidth,
      regularization,
      validation,
      diagnostics,
    };
  });
}
