// The kinds of model that are one or more feature maps.

import type { Diagnostics } from '../core/diagnostics.js';
import { describeValue, MercerError } from '../core/errors.js';
import type { Matrix } from '../core/matrix.js';
import type { SparseMatrix } from '../core/sparse.js';
import type { TableInput } from '../core/variables.js';
import { applyMap, type FeatureMap } from './feature-map.js';
import { frozenModel } from './frozen.js';

interface Fitted {
  /** The estimator that fitted it. */
  readonly method: string;
  readonly diagnostics: Diagnostics;
}

export interface OneMapFields extends Fitted {
  readonly map: FeatureMap;
}

/** A fitted, immutable map to fewer dimensions. */
export interface Projection extends OneMapFields {
  readonly kind: 'projection';
  /** Rows × components. */
  readonly transform: (X: TableInput) => Matrix;
}

export function projection<Fields extends OneMapFields>(fields: Fields): Projection & Fields {
  return frozenModel(
    { kind: 'projection' as const, ...fields },
    { transform: (X: TableInput) => applyMap('transform: X', fields.map, X) },
  );
}

/** A fitted, immutable function from rows to one number each. */
export interface Regression extends OneMapFields {
  readonly kind: 'regression';
  readonly predict: (X: TableInput) => Float64Array;
}

export function regression<Fields extends OneMapFields>(fields: Fields): Regression & Fields {
  return frozenModel(
    { kind: 'regression' as const, ...fields },
    { predict: (X: TableInput) => applyMap('predict: X', fields.map, X).data },
  );
}

export interface AlignmentFields extends Fitted {
  /** One for each view. */
  readonly maps: readonly FeatureMap[];
}

/** Fitted, immutable maps from several views of the same things into one shared space. */
export interface Alignment extends AlignmentFields {
  readonly kind: 'alignment';
  /** Rows × components. `view` is 0 for X (the default), 1 for Y, and so on. */
  readonly transform: (X: TableInput | SparseMatrix, view?: number) => Matrix;
}

export function alignment<Fields extends AlignmentFields>(fields: Fields): Alignment & Fields {
  const transform = (X: TableInput | SparseMatrix, view = 0): Matrix => {
    if (Number.isInteger(view) && view >= 0 && view < fields.maps.length)
      return applyMap('transform: X', fields.maps[view], X);
    throw new MercerError(
      'invalid-input',
      `transform: view is ${describeValue(view)}. Pass a whole number from 0 to ${String(fields.maps.length - 1)}.`,
    );
  };
  return frozenModel({ kind: 'alignment' as const, ...fields }, { transform });
}
