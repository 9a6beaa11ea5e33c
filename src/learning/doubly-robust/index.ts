// Regression under covariate shift, after Kato, "Robust Covariate Shift Adaptation for Density-Ratio Estimation".

import type { Block } from '../../../bindings/block.js';
import { multiply, multiplyByOwnTranspose } from '../../../bindings/products.js';
import { identity, load, loadVector, requireMemory, scope } from '../../../bindings/workspace.js';
import { makeDiagnostics, notConverged, type Warning } from '../../core/diagnostics.js';
import { count, MercerError } from '../../core/errors.js';
import { readNumbers } from '../../core/labels.js';
import { range, sumOf } from '../../core/lists.js';
import { type Matrix, requireFinite, resultMatrix } from '../../core/matrix.js';
import { readOptions } from '../../core/options.js';
import { poolSamples, readSamples } from '../../core/samples.js';
import { describeVariable, refuseIdentifiers, type Variables } from '../../core/variables.js';
import { type Form, type ParametricRegression, parametricRegression, termValues } from '../../models/parametric.js';
import { dimensionOf, encodePoints, type Encoding, fitEncoding } from '../../numerics/encoding.js';
import { effectiveSampleSize } from '../../numerics/row-weights.js';
import { type ShiftedSamples, unseenCategories } from '../../ratio/shifted.js';
import { CALLER, estimate } from './estimators.js';
import { type DoublyRobustMethod, type DoublyRobustOptions, doublyRobustRules } from './options.js';
import { covarianceRoot } from './risk.js';
import { polynomialTerms, termNames, toDataUnits } from './terms.js';

export interface DoublyRobustModel extends ParametricRegression {
  readonly estimator: DoublyRobustMethod;
  /** What each coefficient multiplies. */
  readonly names: readonly string[];
  /** In the data's units, the intercept first. */
  readonly coefficients: Float64Array;
  /** They allow for a model of the wrong form. Only those of `'dr'` allow for error in the auxiliary models. */
  readonly standardErrors: Float64Array;
  readonly covariance: Matrix;
}

function formOf(encoding: Encoding, { model = 'linear', basis }: DoublyRobustOptions): Form {
  const link = model === 'linear' ? 'identity' : model;
  if (typeof basis === 'function') return { link, terms: basis };
  if (typeof link === 'object' && basis === undefined)
    return { link, terms: range(dimensionOf(encoding)).map((a) => [a]) };
  return { link, terms: polynomialTerms(encoding, basis ?? 'linear') };
}

function readOutcomes(y: unknown, rows: number, { model, method, outcome }: DoublyRobustOptions): Float64Array {
  if (method === 'sdb' && outcome !== undefined)
    throw new MercerError(
      'invalid-option',
      `${CALLER}: 'sdb' takes the model itself as the outcome model. Leave out outcome, or use 'dr'.`,
    );
  const flags = Array.isArray(y) && y.every((value) => typeof value === 'boolean');
  const outcomes = readNumbers(`${CALLER}: y`, flags ? y.map(Number) : y, rows);
  const outside = model === 'logistic' ? outcomes.findIndex((value) => value < 0 || value > 1) : -1;
  if (outside < 0) return outcomes;
  throw new MercerError(
    'invalid-input',
    `${CALLER}: y has ${String(outcomes[outside])} at row ${String(outside)} (counted from 0). A logistic model needs values from 0 to 1.`,
  );
}

function overlapWarnings([train, test]: readonly [Variables, Variables], ratios: Float64Array | undefined): Warning[] {
  const beyond = train.columns.findIndex(({ values, levels }, j) => {
    const [least, greatest] = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
    const outside = test.columns[j].values.filter((value) => value < least || value > greatest);
    return !levels && outside.length / test.rows > 0.2 + 4 / train.rows;
  });
  // A true ratio has mean 1 over the training rows if they cover the test rows, and less by the share that they miss.
  const thin =
    ratios !== undefined &&
    (sumOf(ratios) < 0.3 * train.rows || effectiveSampleSize(ratios) < Math.min(10, train.rows / 10));
  if (beyond < 0 && !thin) return [];
  const found =
    beyond < 0
      ? 'Few training rows resemble the test rows'
      : `Many test rows lie beyond all training rows in ${describeVariable(train, beyond)}`;
  const message = `${found}, so the fit extrapolates and its intervals are too narrow. Collect training rows that cover the test rows.`;
  return [{ code: 'poor-overlap', message }];
}

/**
 * Fits a simple model of y that is meant for the test rows, which need no outcomes, with standard errors.
 *
 * @param y The outcome of each training row.
 * @example
 * const train = Array.from({ length: 200 }, (_, i) => 2 * Math.sin(i));
 * const test = Array.from({ length: 100 }, (_, i) => 1 + Math.sin(i));
 * const model = doublyRobustRegression({ train, test }, train.map((x) => x * x));
 * model.coefficients; // near [−0.5, 2]: the line that suits the test rows
 */
export function doublyRobustRegression(
  samples: ShiftedSamples,
  y: ArrayLike<number> | readonly boolean[],
  options?: DoublyRobustOptions,
): DoublyRobustModel {
  const settings = readOptions(CALLER, options, doublyRobustRules);
  const tables = readSamples(CALLER, samples, ['train', 'test']);
  const outcomes = readOutcomes(y, tables[0].rows, settings);
  const pooled = refuseIdentifiers(poolSamples(tables));
  const [unit, raw] = [fitEncoding(pooled, 'unit'), fitEncoding(pooled, 'raw')];
  const form = formOf(unit, settings);
  const polynomial = typeof form.terms === 'function' || typeof form.link === 'object' ? undefined : form.terms;
  const width = polynomial?.length ?? dimensionOf(unit);
  requireMemory(
    pooled.rows * (3 * dimensionOf(unit) + 5 * width) + 12 * width ** 2,
    `${CALLER} with ${count(width, 'term')} on ${count(pooled.rows, 'row')}`,
    'Use fewer terms or rows',
  );
  return scope(() => {
    const standardized = encodePoints(unit, pooled);
    const rawPoints = (): Block => encodePoints(raw, pooled);
    const values = termValues(form, polynomial ? standardized : rawPoints());
    const size = typeof form.link === 'object' ? form.link.start.length : values.rows;
    const names = polynomial ? termNames(unit, polynomial) : range(size).map((k) => `coefficient ${String(k)}`);
    const study = { y: outcomes, form, termNames: names, values, standardized, raw: rawPoints };
    const { beta, converged, iterations, risk, ratios } = estimate(study, settings);
    const root = covarianceRoot(CALLER, risk, requireFinite(CALLER, beta));
    const change = polynomial ? load(toDataUnits(unit, polynomial)) : identity(size);
    const covariance = resultMatrix(CALLER, multiplyByOwnTranspose(multiply(change, root)));
    return parametricRegression({
      method: CALLER,
      estimator: settings.method ?? 'dr',
      encoding: polynomial ? unit : raw,
      ...form,
      weights: beta,
      covarianceRoot: resultMatrix(CALLER, root),
      names,
      coefficients: requireFinite(CALLER, multiply(loadVector(beta), change.T).read()),
      standardErrors: beta.map((_, k) => Math.sqrt(covariance.get(k, k))),
      covariance,
      diagnostics: makeDiagnostics(converged, iterations, [
        ...(converged ? [] : [notConverged(CALLER, iterations, 'Raise maxIterations, or use fewer terms.')]),
        ...unseenCategories(tables),
        ...overlapWarnings(tables, ratios),
      ]),
    });
  });
}
