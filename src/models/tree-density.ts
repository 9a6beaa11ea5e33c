// A density as a product over sources: log p(x) = log|det W| + Σ log p(s_u | its parent), with s = W·(x − mean).

import type { Block } from '../../bindings/block.js';
import { logDeterminant } from '../../bindings/factorizations.js';
import { loadTransposed, multiply, readTransposed, transpose } from '../../bindings/products.js';
import { addScaled, addToRows, softmaxColumns } from '../../bindings/vector.js';
import { allocate, load, loadVector, requireMemory, scope, zeros } from '../../bindings/workspace.js';
import { count, describeValue, MercerError } from '../core/errors.js';
import type { MatrixInput } from '../core/input.js';
import { Matrix } from '../core/matrix.js';
import { readOptions, seedRule, wholeNumber } from '../core/options.js';
import { Random } from '../core/random.js';
import { readForModel } from './columns.js';
import { frozenModel } from './frozen.js';
import { mixtureParts, mixturePass, type MixtureShape, withIntercept } from './graph/mixture.js';
import { linearSeparation, type LinearSeparationFields } from './linear-separation.js';
import { mapRows } from './rows.js';

/** No Gaussian is narrower than this, on a source of unit variance. */
export const LEAST_DEVIATION = 0.01;

/** The distribution of one source given its parent. */
export interface TreeFactor {
  readonly source: number;
  /** `null` for a root. */
  readonly parent: number | null;
  /** K rows of gates, K of means and K of log spreads. The columns meet the constant 1 and the parent, if any. */
  readonly weights: Matrix;
}

export interface TreeDensityFields extends LinearSeparationFields {
  /** One for each source, parents first. */
  readonly factors: readonly TreeFactor[];
}

export interface TreeDensity extends TreeDensityFields {
  readonly kind: 'tree-density';
  /** The sources of X, rows × components. */
  readonly transform: (X: MatrixInput) => Matrix;
  /** The natural log of the density at each row. */
  readonly logDensity: (X: MatrixInput) => Float64Array;
  /** Rows drawn from the density. `seed` defaults to 0. */
  readonly sample: (rows: number, options?: { readonly seed?: number }) => Matrix;
}

export function shapeOfExperts(weights: { readonly rows: number }): MixtureShape {
  return { experts: weights.rows / 3, classes: 0, floor: LEAST_DEVIATION };
}

export function inputsOf(sources: Block, parent: number | null): Block {
  return withIntercept(parent === null ? sources.rowRange(0, 0) : sources.row(parent));
}

function logDensity({ unmixing, mean, names, factors }: TreeDensityFields, X: MatrixInput): Float64Array {
  const table = readForModel('logDensity: X', X, unmixing.cols, names);
  return scope(() => {
    const center = loadVector(mean);
    const w = loadTransposed(unmixing);
    const volume = logDeterminant(load(unmixing));
    return mapRows('logDensity', table, { cols: 1 }, (rows, into) => {
      scope(() => {
        const sources = transpose(multiply(addToRows(rows, -1, center), w));
        const total = allocate(1, rows.rows).fill(volume);
        for (const { source, parent, weights } of factors) {
          scope(() => {
            const pass = mixturePass(
              load(weights),
              shapeOfExperts(weights),
              inputsOf(sources, parent),
              sources.row(source),
            );
            addScaled(total, 1, pass.logLikelihoods);
          });
        }
        transpose(total, into);
      });
    }).data;
  });
}

function drawSource(sources: Block, { source, parent, weights }: TreeFactor, random: Random): void {
  const { gates, outputs, spreads } = mixtureParts(load(weights), shapeOfExperts(weights));
  const inputs = inputsOf(sources, parent);
  const chances = multiply(gates, inputs);
  softmaxColumns(chances);
  const means = outputs.map((output) => multiply(output, inputs));
  const deviations = outputs.map((_, k) => Math.hypot(LEAST_DEVIATION, Math.exp(spreads.get(k, 0))));
  sources.row(source).fillWith((_, i) => {
    let k = 0;
    for (let left = random.uniform() - chances.get(0, i); left > 0 && k < gates.rows - 1;) left -= chances.get(++k, i);
    return means[k].get(0, i) + deviations[k] * random.normal();
  });
}

function drawSources(
  { factors }: TreeDensityFields,
  rows: number,
  options: { readonly seed?: number } | undefined,
): Matrix {
  const { seed } = readOptions('sample', options, { seed: seedRule });
  if (!wholeNumber(1).accepts(rows)) {
    throw new MercerError(
      'invalid-input',
      `sample: rows is ${describeValue(rows)}. Pass a whole number of at least 1.`,
    );
  }
  const largest = Math.max(...factors.map(({ weights }) => weights.rows));
  requireMemory(
    rows * (3 * factors.length + largest + 2),
    `A sample of ${count(rows, 'row')}`,
    'Draw them in several calls, with different seeds',
  );
  const random = new Random(seed);
  return scope(() => {
    const sources = zeros(factors.length, rows);
    for (const factor of factors) scope(() => drawSource(sources, factor, random));
    return new Matrix(rows, factors.length, readTransposed(sources));
  });
}

/** A model from its numbers, and from whatever else its estimator reports. */
export function treeDensityModel<Fields extends TreeDensityFields>(fields: Fields): TreeDensity & Fields {
  const { transform, inverseTransform } = linearSeparation(fields);
  return frozenModel(
    { kind: 'tree-density' as const, ...fields },
    {
      transform,
      logDensity: (X: MatrixInput) => logDensity(fields, X),
      sample: (rows: number, options?: { readonly seed?: number }) =>
        inverseTransform(drawSources(fields, rows, options)),
    },
  );
}
