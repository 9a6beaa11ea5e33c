import { loadTransposed, multiply, transpose } from '../../bindings/products.js';
import { addToRows, gatherRows } from '../../bindings/vector.js';
import { load, loadVector, scope } from '../../bindings/workspace.js';
import type { Diagnostics } from '../core/diagnostics.js';
import { describeValue, MercerError } from '../core/errors.js';
import { isList, type MatrixInput } from '../core/input.js';
import type { Matrix } from '../core/matrix.js';
import { wholeNumber } from '../core/options.js';
import { readForModel } from './columns.js';
import { frozenModel } from './frozen.js';
import { mapRows } from './rows.js';

/** The numbers of a linear separation, without its methods. */
export interface LinearSeparationFields {
  /** The estimator that fitted it. */
  readonly method: string;
  /** Components × columns: sources = (X − mean)·unmixingᵀ. */
  readonly unmixing: Matrix;
  /** Columns × components: X ≈ sources·mixingᵀ + mean. */
  readonly mixing: Matrix;
  readonly mean: Float64Array;
  /** The names of the columns that it was fitted on, if they had any. */
  readonly names: readonly string[] | undefined;
  readonly diagnostics: Diagnostics;
}

/** A fitted, immutable linear map between columns and components. */
export interface LinearSeparation extends LinearSeparationFields {
  readonly kind: 'linear-separation';
  /** The sources of X, rows × components. A row gives the same bits alone as in a batch. */
  readonly transform: (X: MatrixInput) => Matrix;
  /** The data that the sources S would give, rows × columns. */
  readonly inverseTransform: (S: MatrixInput) => Matrix;
  /** X less what the listed components (counted from 0) contribute to it. Everything else in X stays. */
  readonly remove: (X: MatrixInput, components: ArrayLike<number>) => Matrix;
}

function transform({ unmixing, mean, names }: LinearSeparationFields, X: MatrixInput): Matrix {
  const table = readForModel('transform: X', X, unmixing.cols, names);
  return scope(() => {
    const center = loadVector(mean);
    const weights = loadTransposed(unmixing);
    return mapRows('transform', table, { cols: unmixing.rows }, (rows, into) => {
      multiply(addToRows(rows, -1, center), weights, { into });
    });
  });
}

export function inverseTransform(
  { mixing, mean, names }: Pick<LinearSeparationFields, 'mixing' | 'mean' | 'names'>,
  S: MatrixInput,
): Matrix {
  const table = readForModel('inverseTransform: S', S, mixing.cols);
  return scope(() => {
    const center = loadVector(mean);
    const loadings = loadTransposed(mixing);
    return mapRows('inverseTransform', table, { cols: mixing.rows, names }, (rows, into) => {
      addToRows(multiply(rows, loadings, { into }), 1, center);
    });
  });
}

function readComponents(components: unknown, available: number): number[] {
  const index = wholeNumber(0, available - 1);
  const listed = isList(components) ? Array.from(components) : undefined;
  const wrong = listed?.findIndex((component) => !index.accepts(component));
  if (listed !== undefined && wrong === -1) return [...new Set(listed as number[])];
  const found = listed === undefined ? `is ${describeValue(components)}` : `holds ${describeValue(listed[wrong ?? 0])}`;
  throw new MercerError(
    'invalid-input',
    `remove: components ${found}. Pass an array in which each entry is ${index.expects}.`,
  );
}

function remove(
  { unmixing, mixing, mean, names }: LinearSeparationFields,
  X: MatrixInput,
  components: ArrayLike<number>,
): Matrix {
  const table = readForModel('remove: X', X, unmixing.cols, names);
  const removed = readComponents(components, unmixing.rows);
  return scope(() => {
    const center = loadVector(mean);
    const weights = transpose(gatherRows(load(unmixing), removed));
    const loadings = gatherRows(loadTransposed(mixing), removed);
    return mapRows('remove', table, table, (rows, into) => {
      into.assign(rows);
      if (removed.length === 0) return;
      scope(() => multiply(multiply(addToRows(rows, -1, center), weights), loadings, { into, alpha: -1, beta: 1 }));
    });
  });
}

/** A model from its numbers, and from whatever else its estimator reports. */
export function linearSeparation<Fields extends LinearSeparationFields>(fields: Fields): LinearSeparation & Fields {
  return frozenModel(
    { kind: 'linear-separation' as const, ...fields },
    {
      transform: (X: MatrixInput) => transform(fields, X),
      inverseTransform: (S: MatrixInput) => inverseTransform(fields, S),
      remove: (X: MatrixInput, components: ArrayLike<number>) => remove(fields, X, components),
    },
  );
}
