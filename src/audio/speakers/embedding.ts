// Sequences as vectors whose inner products are the sequence kernel: exactly if every sequence is a centre, and
// otherwise by Nyström's approximation, at a cost that is linear in the sequences.

import type { Block } from '../../../bindings/block.js';
import { solveTriangularInPlace } from '../../../bindings/factorizations.js';
import { readTransposed } from '../../../bindings/products.js';
import { gatherColumns } from '../../../bindings/vector.js';
import { loadVector } from '../../../bindings/workspace.js';
import { range } from '../../core/lists.js';
import { Matrix } from '../../core/matrix.js';
import { factorKernel, type LowRank } from '../../numerics/kernel/low-rank.js';
import { type Clusters, type PointSets, preImageSets, setKernel } from './point-sets.js';

const RANK_TOLERANCE = 1e-9;

export interface Sequences {
  /** One in each row. */
  readonly frames: Block;
  readonly sequences: readonly Clusters[];
  /** The ascending numbers of the sequences that the kernel is expanded on. */
  readonly centres: readonly number[];
}

export interface Embedding {
  /** A row for each sequence: the solution f of triangleᵀ·f = its kernel with the landmarks. */
  readonly features: Matrix;
  readonly triangle: Block;
  readonly landmarks: PointSets;
}

/** The rows' numbers stand in for points. */
function factorGram(gram: Block): LowRank {
  const lookUp = {
    tile: (pivot: Block, _: Block, into: Block) => void into.assign(gram.row(pivot.get(0, 0))),
    diagonal: (_: Block, into: Block) => void into.fillWith((_, i) => gram.get(i, i)),
  };
  return factorKernel('enrolSpeakers', lookUp, loadVector(range(gram.rows)), RANK_TOLERANCE);
}

export function embed({ frames, sequences, centres }: Sequences, bandwidth: number): Embedding {
  const setsOf = (which: readonly number[]): PointSets =>
    preImageSets(
      frames,
      which.map((i) => sequences[i]),
      bandwidth,
    );
  const basis = setsOf(centres);
  const { factor, pivots } = factorGram(setKernel(basis, basis, bandwidth));
  const [triangle, landmarks] = [gatherColumns(factor, pivots), setsOf(pivots.map((k) => centres[k]))];
  const columns =
    centres.length === sequences.length
      ? factor
      : solveTriangularInPlace(triangle.T, 'upper', setKernel(landmarks, setsOf(range(sequences.length)), bandwidth));
  return { features: new Matrix(columns.cols, columns.rows, readTransposed(columns)), triangle, landmarks };
}
