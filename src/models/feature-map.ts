// A fitted map from the rows of a table to a few scores: linear, or through a kernel at some landmarks.

import type { Block } from '../../bindings/block.js';
import { loadTransposed, multiply, readTransposed } from '../../bindings/products.js';
import { sparseProduct } from '../../bindings/solvers.js';
import { addToRows, scaleRows, shiftScale } from '../../bindings/vector.js';
import { allocate, load, loadVector, requireMemory, scope } from '../../bindings/workspace.js';
import { count, MercerError } from '../core/errors.js';
import { Matrix, requireFinite, resultMatrix } from '../core/matrix.js';
import { isSparse, readSparse, type SparseMatrix } from '../core/sparse.js';
import { pickVariables, readVariables, type TableInput, type Variables } from '../core/variables.js';
import { encodePoints, type Encoding } from '../numerics/encoding.js';
import { type KernelFunction, type KernelName, type KernelParameters, makeKernel } from '../numerics/kernel/kernels.js';
import { loadSparse } from '../numerics/sparse.js';
import { positionsOf, requireWidth } from './columns.js';

export interface LandmarkKernel extends KernelParameters {
  /** A model with your own function works, but cannot be saved. */
  readonly kernel: KernelName | KernelFunction;
  /** Landmarks × coordinates, encoded. */
  readonly landmarks: Matrix;
}

/** scores = weights·f − offset, where f is the encoded row, or its kernel values at the landmarks. */
export interface FeatureMap {
  readonly encoding: Encoding;
  readonly through?: LandmarkKernel | undefined;
  /** Scores × coordinates, or scores × landmarks. */
  readonly weights: Matrix;
  readonly offset: Float64Array;
}

/** Reads new rows for a model. Columns are matched by name when both sides have names, else by position. */
export function readVariablesFor(
  argument: string,
  input: unknown,
  { names, levels }: Pick<Encoding, 'names' | 'levels'>,
): Variables {
  const table = readVariables(argument, input, names);
  const positions = positionsOf(argument, table.names, names);
  if (positions) return pickVariables(table, positions);
  requireWidth(argument, { rows: table.rows, cols: table.columns.length }, levels.length);
  return table;
}

function applyToSparse(
  argument: string,
  { encoding, through, weights, offset }: FeatureMap,
  matrix: SparseMatrix,
): Matrix {
  if (through || encoding.levels.some((levels) => levels !== null)) {
    throw new MercerError(
      'invalid-input',
      `${argument} is sparse, but this model has a kernel or categories. Pass dense rows.`,
    );
  }
  requireWidth(argument, matrix, weights.cols);
  const perUnit = scaleRows(loadTransposed(weights), encoding.factor);
  const shift = multiply(loadVector(encoding.mean), perUnit, { into: loadVector(offset), beta: 1 });
  return resultMatrix(argument, addToRows(sparseProduct(loadSparse(matrix), perUnit), -1, shift));
}

/** Scores × rows. */
export function scoresOf({ encoding, through, weights, offset }: FeatureMap, table: Variables): Block {
  const scores = allocate(weights.rows, table.rows).fill(0);
  scope(() => {
    const points = encodePoints(encoding, table);
    if (weights.data.length === 0) return;
    if (through === undefined) {
      multiply(load(weights), points, { into: scores });
      return;
    }
    const kernel = makeKernel(table.argument, through.kernel, through);
    kernel.times(kernel.prepare(points), kernel.prepare(loadTransposed(through.landmarks)), load(weights), scores);
  });
  offset.forEach((shift, k) => shiftScale(scores.row(k), -shift, 1));
  return scores;
}

/** Rows × scores, for rows that have been read. */
export function mapView(argument: string, map: FeatureMap, view: Variables | SparseMatrix): Matrix {
  requireMemory(
    2 * view.rows * map.weights.rows,
    `${argument}, with ${count(view.rows, 'row')},`,
    'Pass the rows in several calls',
  );
  return scope(() =>
    isSparse(view)
      ? applyToSparse(argument, map, view)
      : new Matrix(view.rows, map.weights.rows, requireFinite(argument, readTransposed(scoresOf(map, view)))),
  );
}

export function applyMap(argument: string, map: FeatureMap, X: TableInput | SparseMatrix): Matrix {
  return mapView(argument, map, isSparse(X) ? readSparse(argument, X) : readVariablesFor(argument, X, map.encoding));
}
