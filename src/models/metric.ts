// The kind of model that measures how far apart two rows are.

import { multiplyByOwnTranspose } from '../../bindings/products.js';
import { multiplyRows } from '../../bindings/vector.js';
import { load, loadVector, scope } from '../../bindings/workspace.js';
import { range, sumOver } from '../core/lists.js';
import { type Matrix, requireFinite, resultMatrix } from '../core/matrix.js';
import { requirePaired, type TableInput } from '../core/variables.js';
import { coordinateOwners } from '../numerics/encoding.js';
import { applyMap, type FeatureMap } from './feature-map.js';
import { frozenModel } from './frozen.js';
import type { OneMapFields } from './mapped.js';

/**
 * What is held against the threshold, for a pair at learnt distance d and plain distance e: `'global'` is d²,
 * `'local'` d/e, and `'local-squared'` d²/e².
 */
export type PairFeature = 'global' | 'local' | 'local-squared';
export const PAIR_FEATURES: readonly PairFeature[] = ['global', 'local', 'local-squared'];

export interface MetricFields extends OneMapFields {
  /** A pair whose feature has this value is as likely similar as not. */
  readonly threshold: number;
  readonly feature: PairFeature;
  /** The map in which plain distances are taken. Only the local features have one. */
  readonly plain?: FeatureMap | undefined;
}

/** A fitted, immutable distance. */
export interface Metric extends MetricFields {
  readonly kind: 'metric';
  /** Rows × components, among which the Euclidean distance is the learnt one. The widest component comes first. */
  readonly transform: (X: TableInput) => Matrix;
  /** From each row of X to the same row of Y. */
  readonly distance: (X: TableInput, Y: TableInput) => Float64Array;
  /** The probability that each row of X is similar to the same row of Y. */
  readonly similarity: (X: TableInput, Y: TableInput) => Float64Array;
  /** A, for which a squared distance is δᵀAδ. δ is in the columns' own units, or in kernel values at the landmarks. */
  readonly matrix: () => Matrix;
}

function squaredDistances(caller: string, map: FeatureMap, X: TableInput, Y: TableInput): Float64Array {
  const [a, b] = [applyMap(`${caller}: X`, map, X), applyMap(`${caller}: Y`, map, Y)];
  requirePaired(caller, ['X', 'Y'], [a, b], 1);
  const square = (i: number): number => sumOver(a.cols, (j) => (a.data[i * a.cols + j] - b.data[i * a.cols + j]) ** 2);
  return requireFinite(caller, Float64Array.from(range(a.rows), square));
}

function similarityOf({ map, plain, feature, threshold }: MetricFields, X: TableInput, Y: TableInput): Float64Array {
  const units = plain && squaredDistances('similarity', plain, X, Y);
  return squaredDistances('similarity', map, X, Y).map((square, i) => {
    const relative = units ? square / Math.max(units[i], Number.MIN_VALUE) : square;
    return 1 / (1 + Math.exp((feature === 'local' ? Math.sqrt(relative) : relative) - threshold));
  });
}

function matrixOf({ encoding, through, weights }: FeatureMap): Matrix {
  return scope(() => {
    const root = load(weights);
    if (!through) multiplyRows(root, loadVector(coordinateOwners(encoding).map((j) => encoding.factor[j])));
    return resultMatrix('matrix', multiplyByOwnTranspose(root.T));
  });
}

export function metric<Fields extends MetricFields>(fields: Fields): Metric & Fields {
  return frozenModel(
    { kind: 'metric' as const, ...fields },
    {
      transform: (X: TableInput) => applyMap('transform: X', fields.map, X),
      distance: (X: TableInput, Y: TableInput) => squaredDistances('distance', fields.map, X, Y).map(Math.sqrt),
      similarity: (X: TableInput, Y: TableInput) => similarityOf(fields, X, Y),
      matrix: () => matrixOf(fields.map),
    },
  );
}
