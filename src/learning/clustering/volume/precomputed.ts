// Checks a user's own matrix of similarities.

import { load } from '../../../../bindings/workspace.js';
import { MercerError, shapeOf } from '../../../core/errors.js';
import { readTable } from '../../../core/input.js';
import { isSparse, readSparse, type SparseMatrix, transposeSparse } from '../../../core/sparse.js';
import type { WeightedGraph } from '../../../numerics/graph/neighbour-graph.js';
import type { Symmetric } from './symmetric.js';

/** Entries may differ from their mirror images by this share, as after rounding to f32. */
const ASYMMETRY = 1e-6;
const LARGEST = 1e100;

/** Gives the mean of an entry and its mirror image. */
type Check = (i: number, j: number, value: number, mirror: number) => number;

function entryCheck(argument: string, signed: boolean): Check {
  return (i, j, value, mirror) => {
    const refuse = (cure: string): never => {
      const place = `row ${String(i)}, column ${String(j)} (counted from 0)`;
      throw new MercerError('invalid-input', `${argument} has ${String(value)} at ${place}${cure}.`);
    };
    if (Math.abs(value) > LARGEST) refuse('. Scale the matrix so that its entries are about 1');
    if (value < 0 && !signed) refuse('. Pass similarities of at least 0');
    if (Math.abs(value - mirror) > ASYMMETRY * Math.abs(value) + 1e-14)
      refuse(`, but ${String(mirror)} across the diagonal. Pass a symmetric matrix`);
    return (value + mirror) / 2;
  };
}

function checkedGraph(matrix: SparseMatrix, check: Check): WeightedGraph {
  const { rows } = matrix;
  const sides = [matrix, transposeSparse(matrix)];
  const totals = sides.map(() => new Float64Array(rows));
  const [indptr, indices, values]: number[][] = [[0], [], []];
  for (let i = 0; i < rows; i++) {
    const met = new Set([i]);
    sides.forEach((side, s) => {
      for (let k = side.indptr[i]; k < side.indptr[i + 1]; k++) {
        met.add(side.indices[k]);
        totals[s][side.indices[k]] += side.values[k];
      }
    });
    for (const j of met) {
      const value = check(i, j, totals[0][j], totals[1][j]);
      totals[0][j] = totals[1][j] = 0;
      if (value === 0 && j !== i) continue;
      indices.push(j);
      values.push(value);
    }
    indptr.push(indices.length);
  }
  return {
    rows,
    cols: rows,
    indptr: Int32Array.from(indptr),
    indices: Int32Array.from(indices),
    values: Float64Array.from(values),
  };
}

export interface Precomputed {
  readonly rows: number;
  /** How many a sparse one has. */
  readonly entries: number | undefined;
  readonly load: () => Symmetric;
}

/** @param signed Entries may be below 0. */
export function readPrecomputed(argument: string, X: unknown, signed: boolean): Precomputed {
  const matrix = isSparse(X) ? readSparse(argument, X) : readTable(argument, X);
  const { rows } = matrix;
  if (rows !== matrix.cols)
    throw new MercerError(
      'invalid-input',
      `${argument} is ${shapeOf(matrix)}. Pass a square matrix as a precomputed one.`,
    );
  const check = entryCheck(argument, signed);
  if (isSparse(matrix)) return { rows, entries: matrix.values.length, load: () => checkedGraph(matrix, check) };
  const { data } = matrix;
  return {
    rows,
    entries: undefined,
    load: () => load(matrix).fillWith((i, j) => check(i, j, data[i * rows + j], data[j * rows + i])),
  };
}
