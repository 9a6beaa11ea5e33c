// What the methods that look for the part of X that matters for y have in common.

import type { Block } from '../../../bindings/block.js';
import { largestMagnitude, multiplyRows, normalizeMagnitude } from '../../../bindings/vector.js';
import { clone, loadVector, requireMemory } from '../../../bindings/workspace.js';
import { makeDiagnostics, notConverged } from '../../core/diagnostics.js';
import { count, MercerError } from '../../core/errors.js';
import { range } from '../../core/lists.js';
import { type Matrix, resultMatrix } from '../../core/matrix.js';
import type { Random } from '../../core/random.js';
import { pickRows, refuseIdentifiers, requireVariation, type Variables } from '../../core/variables.js';
import type { FeatureMap } from '../../models/feature-map.js';
import { type Projection, projection } from '../../models/mapped.js';
import { dimensionOf, encodePoints, type Encoding, fitEncoding, momentsOf } from '../../numerics/encoding.js';
import { orientRows, orthonormalizeRows } from '../../numerics/orthogonal.js';

/** The methods here fit a few directions, which more rows than this would hardly sharpen. */
const MOST_ROWS = 10_000;
export const LEAST_ROWS = 5;

/** A seeded sample of the rows in random order, once the memory for LSMI on them is known to be there. */
export function shuffledRows(
  caller: string,
  { rows, columns }: Variables,
  centres: number,
  random: Random,
  most = MOST_ROWS,
): number[] {
  const [used, kernels] = [Math.min(rows, most), Math.min(rows, centres)];
  const elements = kernels * (6 * used + 24 * kernels) + 2 * used * columns.length + 6 * columns.length ** 2;
  requireMemory(
    elements,
    `${caller} on ${count(rows, 'row')} of ${count(columns.length, 'column')}`,
    'Use fewer centres or columns',
  );
  return random.permutation(rows).slice(0, used);
}

export interface Inputs {
  readonly encoding: Encoding;
  /** Coordinates × rows, shuffled. */
  readonly points: Block;
}

/** Without `standardize`, all numeric columns are divided by one number, their mean standard deviation. */
export function encodeInputs(table: Variables, order: readonly number[], standardize = true): Inputs {
  const encoding = fitEncoding(requireVariation(refuseIdentifiers(table)), standardize ? 'unit' : 'centered');
  const numeric = range(table.columns.length).filter((j) => encoding.levels[j] === null && encoding.factor[j] > 0);
  if (!standardize) {
    const common = numeric.reduce((mean, j) => mean + momentsOf(table.columns[j].values).deviation / numeric.length, 0);
    for (const j of numeric) encoding.factor[j] = 1 / common;
  }
  const points = encodePoints(encoding, requireVariation(pickRows(table, order)));
  // Columns that differ only by rounding are encoded as constant.
  if (largestMagnitude(points) === 0) requireVariation(pickRows(table, [0]));
  return { encoding, points };
}

export function requireDimension(caller: string, components: number, encoding: Encoding): number {
  const most = dimensionOf(encoding);
  if (components <= most) return components;
  throw new MercerError(
    'invalid-option',
    `${caller}: components is ${String(components)}, but the data have ${count(most, 'dimension')}. Ask for at most ${String(most)}.`,
  );
}

export function linearMap(caller: string, encoding: Encoding, w: Block): FeatureMap {
  return { encoding, weights: resultMatrix(caller, w), offset: new Float64Array(w.rows) };
}

/** Orthonormal rows that span the same directions as W, in the columns' own units. */
export function axesOf(caller: string, encoding: Encoding, w: Block): Matrix {
  const factors = loadVector(encoding.levels.flatMap((levels, j) => levels?.map(() => 1) ?? [encoding.factor[j]]));
  normalizeMagnitude(factors);
  return resultMatrix(caller, orthonormalizeRows(multiplyRows(clone(w), factors)));
}

export interface SupervisedProjection extends Projection {
  /** Components × columns, orthonormal, in the columns' own units. A category has a column for each level. */
  readonly axes: Matrix;
  /** LSMI between the projection and y. */
  readonly dependence: number;
  /** The cross-validated loss. Lower is better, and it can be compared between fits with one seed. */
  readonly score: number;
  /** Where the dimension was chosen: that loss for each one tried, from 1. */
  readonly scoresByDimension?: readonly number[] | undefined;
  readonly bandwidth: number;
  readonly regularization: number;
}

export interface Found {
  readonly dependence: number;
  readonly score: number;
  readonly scoresByDimension?: readonly number[];
  readonly bandwidths: readonly number[];
  readonly ridge: number;
  readonly converged: boolean;
  readonly iterations: number;
}

export function ascentDiagnostics(
  caller: string,
  { converged, iterations }: Pick<Found, 'converged' | 'iterations'>,
): Projection['diagnostics'] {
  return makeDiagnostics(
    converged,
    iterations,
    converged ? [] : [notConverged(caller, iterations, 'Raise maxIterations or tolerance.')],
  );
}

export function supervisedProjection(method: string, encoding: Encoding, w: Block, found: Found): SupervisedProjection {
  orientRows(w);
  return projection({
    method,
    map: linearMap(method, encoding, w),
    diagnostics: ascentDiagnostics(method, found),
    axes: axesOf(method, encoding, w),
    dependence: found.dependence,
    score: found.score,
    scoresByDimension: found.scoresByDimension,
    bandwidth: found.bandwidths[0],
    regularization: found.ridge,
  });
}
