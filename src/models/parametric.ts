// The kind of model that is a few coefficients with their covariance, and so gives intervals.

import type { Block } from '../../bindings/block.js';
import { multiply, readTransposed } from '../../bindings/products.js';
import { columnSums, elementary, multiplyEntries, multiplyRows, scale, shiftScale } from '../../bindings/vector.js';
import { allocate, clone, load, loadVector, requireMemory, scope } from '../../bindings/workspace.js';
import type { Diagnostics } from '../core/diagnostics.js';
import { count, MercerError } from '../core/errors.js';
import { isList } from '../core/input.js';
import { Matrix, requireFinite, tabulate } from '../core/matrix.js';
import type { TableInput } from '../core/variables.js';
import { encodePoints, type Encoding } from '../numerics/encoding.js';
import { readVariablesFor } from './feature-map.js';
import { frozenModel } from './frozen.js';

/** Your own terms for a row, in which numbers are as given and a category is a 0 or 1 for each level. */
export type BasisFunction = (row: Float64Array) => ArrayLike<number>;

/** Your own smooth model of such a row. */
export interface OwnModel {
  /** The first coefficients to try. */
  readonly start: ArrayLike<number>;
  readonly value: (row: Float64Array, coefficients: Float64Array) => number;
  /** Of the value, by each coefficient. */
  readonly gradient: (row: Float64Array, coefficients: Float64Array) => ArrayLike<number>;
}

/** A model that holds your own functions works, but cannot be saved. */
export interface Form {
  /** Each term is the product of the encoded coordinates that it lists; the empty one is 1. */
  readonly terms: readonly (readonly number[])[] | BasisFunction;
  readonly link: 'identity' | 'logistic' | OwnModel;
}

export interface ParametricFields extends Form {
  /** The estimator that fitted it. */
  readonly method: string;
  readonly diagnostics: Diagnostics;
  readonly encoding: Encoding;
  /** One for each term. */
  readonly weights: Float64Array;
  /** R with Cov(weights) = R·Rᵀ, which keeps every variance positive under rounding. */
  readonly covarianceRoot: Matrix;
}

/** A fitted, immutable regression with pointwise intervals. */
export interface ParametricRegression extends ParametricFields {
  readonly kind: 'parametric-regression';
  readonly predict: (X: TableInput) => Float64Array;
  /**
   * Rows × 2: the ends of a 95% interval for the best prediction that a model of this form can make. It is not a range
   * for the outcome itself.
   */
  readonly intervals: (X: TableInput) => Matrix;
}

const NORMAL_975 = 1.959963984540054;

/** The outputs × rows that your function gives on the columns of `points`. */
function applyOwn(what: string, points: Block, own: (row: Float64Array) => unknown, length?: number): Block {
  const rows = new Matrix(points.cols, points.rows, readTransposed(points));
  let outputs: Block | undefined;
  for (let i = 0; i < rows.rows; i++) {
    const given = own(rows.row(i));
    const values = isList(given) ? Array.from(given) : [];
    const wanted = outputs?.rows ?? length ?? Math.max(1, values.length);
    if (values.length !== wanted || !values.every(Number.isFinite))
      throw new MercerError(
        'invalid-option',
        `${what} failed at row ${String(i)} (counted from 0). Make it give ${count(wanted, 'finite number')} for every row.`,
      );
    outputs ??= allocate(wanted, rows.rows);
    for (let k = 0; k < wanted; k++) outputs.set(k, i, values[k] as number);
  }
  return outputs ?? allocate(0, 0);
}

/** Terms × rows. `length` is how many your own function must give. */
export function termValues({ terms }: Form, points: Block, length?: number): Block {
  if (typeof terms === 'function') return applyOwn('The basis function', points, terms, length);
  const values = allocate(terms.length, points.cols).fill(1);
  terms.forEach((term, k) => term.forEach((coordinate) => multiplyEntries(values.row(k), points.row(coordinate))));
  return values;
}

/** The predictions (one row), and their gradients by the weights (weights × rows), which may be `values` itself. */
export function evaluateForm({ link }: Form, values: Block, weights: Float64Array): { fitted: Block; slopes: Block } {
  if (typeof link === 'object') {
    return {
      fitted: applyOwn("The model's value", values, (row) => [link.value(row, weights.slice())], 1),
      slopes: applyOwn("The model's gradient", values, (row) => link.gradient(row, weights.slice()), weights.length),
    };
  }
  const scores = multiply(loadVector(weights), values);
  if (link === 'identity') return { fitted: scores, slopes: values };
  const fitted = shiftScale(elementary('tanh', scale(scores, 0.5)), 1, 0.5);
  return { fitted, slopes: multiplyRows(clone(values), multiplyEntries(shiftScale(clone(fitted), -1, -1), fitted)) };
}

function onRows<Result>(
  argument: string,
  fields: ParametricFields,
  X: TableInput,
  use: (found: ReturnType<typeof evaluateForm>) => Result,
): Result {
  const table = readVariablesFor(argument, X, fields.encoding);
  requireMemory(
    3 * table.rows * fields.weights.length,
    `${argument}, with ${count(table.rows, 'row')},`,
    'Pass the rows in several calls',
  );
  const length = typeof fields.link === 'object' ? undefined : fields.weights.length;
  return scope(() =>
    use(evaluateForm(fields, termValues(fields, encodePoints(fields.encoding, table), length), fields.weights)),
  );
}

export function parametricRegression<Fields extends ParametricFields>(fields: Fields): ParametricRegression & Fields {
  const predict = (X: TableInput): Float64Array =>
    onRows('predict: X', fields, X, ({ fitted }) => requireFinite('predict: X', fitted.read()));
  const intervals = (X: TableInput): Matrix =>
    onRows('intervals: X', fields, X, ({ fitted, slopes }) => {
      const spread = multiply(load(fields.covarianceRoot).T, slopes);
      const variances = columnSums(multiplyEntries(spread, spread)).read();
      const ends = tabulate(
        fitted.cols,
        2,
        (i, end) => fitted.get(0, i) + (2 * end - 1) * NORMAL_975 * Math.sqrt(variances[i]),
      );
      requireFinite('intervals: X', ends.data);
      if (fields.link === 'logistic') ends.data.forEach((end, k) => (ends.data[k] = Math.min(1, Math.max(0, end))));
      return ends;
    });
  return frozenModel({ kind: 'parametric-regression' as const, ...fields }, { predict, intervals });
}
