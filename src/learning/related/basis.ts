// Gaussian basis functions at some of the rows.

import type { Block } from '../../../bindings/block.js';
import { gramTile } from '../../../bindings/gram.js';
import { readTransposed } from '../../../bindings/products.js';
import { decayEntries } from '../../../bindings/ratio.js';
import { gatherColumns, normalizeMagnitude, scale } from '../../../bindings/vector.js';
import { allocate, clone } from '../../../bindings/workspace.js';
import { Matrix, resultMatrix } from '../../core/matrix.js';
import type { FeatureMap } from '../../models/feature-map.js';
import type { Encoding } from '../../numerics/encoding.js';
import type { RidgeProblem } from '../../numerics/kernel/basis-ridge.js';
import { makeKernel } from '../../numerics/kernel/kernels.js';

/** Gives centres × rows at any bandwidth, from distances that are measured once. */
export function featuresByBandwidth(
  points: Block,
  centres: Block,
  rows: readonly number[],
): (bandwidth: number) => Block {
  const sample = gatherColumns(points, rows);
  const unit = normalizeMagnitude(sample);
  const squares = gramTile({ kind: 'squaredDistance' }, scale(clone(centres), 1 / unit), sample);
  return (bandwidth) =>
    decayEntries(squares, Math.min(1e300, 0.5 * (unit / bandwidth) ** 2), allocate(squares.rows, squares.cols));
}

/** `targets` has a column for each of `rows`. */
export function ridgeProblem(
  points: Block,
  centres: Block,
  rows: readonly number[],
  targets: Block,
  bandwidth: number,
): RidgeProblem {
  const kernel = makeKernel('lspc', 'gaussian', { bandwidth });
  return {
    kernel,
    centres: kernel.prepare(clone(centres)),
    points: kernel.prepare(gatherColumns(points, rows)),
    targets,
    weights: new Float64Array(rows.length).fill(1),
  };
}

export function basisMap(
  caller: string,
  encoding: Encoding,
  centres: Block,
  bandwidth: number,
  weights: Block,
): FeatureMap {
  const landmarks = new Matrix(centres.cols, centres.rows, readTransposed(centres));
  return {
    encoding,
    through: { kernel: 'gaussian', bandwidth, landmarks },
    weights: resultMatrix(caller, weights),
    offset: new Float64Array(weights.rows),
  };
}
