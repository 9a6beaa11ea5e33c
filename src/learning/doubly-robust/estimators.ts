// Each estimator, as a choice of the risk's targets, weights and correction.

import type { Block } from '../../../bindings/block.js';
import { gatherColumns } from '../../../bindings/vector.js';
import { allocate, loadVector } from '../../../bindings/workspace.js';
import { reporter } from '../../core/diagnostics.js';
import { count, MercerError, quote } from '../../core/errors.js';
import { readNumbers } from '../../core/labels.js';
import { Random } from '../../core/random.js';
import { evaluateForm, type Form } from '../../models/parametric.js';
import {
  crossOutcome,
  crossRatio,
  defaultRatio,
  type Fold,
  foldsOf,
  type OnBoth,
  ownPredictor,
  type Predictor,
} from './nuisances.js';
import type { DoublyRobustOptions } from './options.js';
import { smoothOutcome } from './outcome.js';
import { dependentTerm, minimizeRisk, type Risk, type Solution } from './risk.js';

export const CALLER = 'doublyRobustRegression';

/** Each block has a column for each training row, then for each test row. */
export interface Study {
  readonly y: Float64Array;
  readonly form: Form;
  readonly termNames: readonly string[];
  readonly values: Block;
  readonly standardized: Block;
  /** For the user's functions. */
  readonly raw: () => Block;
}

function plainRisk(form: Form, values: Block, targets: Float64Array, weights?: Float64Array): Risk {
  return {
    form,
    values,
    targets: loadVector(targets),
    weights: weights ? loadVector(weights) : allocate(1, values.cols).fill(1),
  };
}

function solve({ form, values }: Study, risk: Risk, options: DoublyRobustOptions, start?: Float64Array): Solution {
  const { maxIterations = 100, tolerance = 1e-8 } = options;
  const first =
    start ?? (typeof form.link === 'object' ? Float64Array.from(form.link.start) : new Float64Array(values.rows));
  return minimizeRisk(risk, first, { maxIterations, tolerance });
}

function requireRank({ form, termNames }: Study, risk: Risk, rows: string): Risk {
  const term = typeof form.link === 'object' ? undefined : dependentTerm(risk);
  if (term === undefined) return risk;
  const [terms, size] = [risk.values.rows, risk.values.cols];
  const flaw =
    size < terms
      ? `${count(terms, 'coefficient')} cannot come from ${String(size)} ${rows}. Pass more rows, or use fewer terms`
      : `on the ${rows}, the term ${quote(termNames[term])} is constant or follows from the terms before it, as with a category that none of them has. Leave out that column or category`;
  throw new MercerError('degenerate-data', `${CALLER}: ${flaw}.`);
}

function foldsFor({ y, values }: Study, { crossFit = true, folds = 2, seed }: DoublyRobustOptions): Fold[] {
  const [n, m] = [y.length, values.cols - y.length];
  const least = Math.max(4, folds);
  if (!crossFit || Math.min(n, m) >= least) return foldsOf(n, m, crossFit ? folds : 1, seed);
  throw new MercerError(
    'invalid-input',
    `${CALLER}: cross-fitting needs at least ${String(least)} rows in each sample, and one has ${String(Math.min(n, m))}. Pass more rows, or crossFit: false.`,
  );
}

function outcomeOf(study: Study, options: DoublyRobustOptions): OnBoth {
  const { y, form, values, standardized } = study;
  const { outcome, method } = options;
  if (typeof outcome === 'object') {
    return {
      train: readNumbers(`${CALLER}: outcome.train`, outcome.train, y.length),
      test: readNumbers(`${CALLER}: outcome.test`, outcome.test, values.cols - y.length),
    };
  }
  const itself: Predictor = (rows, known, queries) => {
    const { beta } = solve(study, plainRisk(form, gatherColumns(values, rows), known), options);
    return evaluateForm(form, gatherColumns(values, queries), beta).fitted.read();
  };
  const random = new Random(options.seed);
  const smooth: Predictor = (rows, known, queries) => {
    const found = smoothOutcome(gatherColumns(standardized, rows), known, gatherColumns(standardized, queries), random);
    return form.link === 'logistic' ? found.map((value) => Math.min(1, Math.max(0, value))) : found;
  };
  const predictor = outcome ? ownPredictor(CALLER, study.raw(), outcome) : method === 'sdb' ? itself : smooth;
  return crossOutcome(foldsFor(study, options), y, values.cols, predictor);
}

function ratiosOf(study: Study, options: DoublyRobustOptions): Float64Array {
  const { ratio, seed } = options;
  if (typeof ratio === 'object') return readNumbers(`${CALLER}: ratio`, ratio, study.y.length, 0);
  const points = ratio ? study.raw() : study.standardized;
  return crossRatio(CALLER, foldsFor(study, options), points, study.y.length, ratio ?? defaultRatio(CALLER, seed));
}

export function estimate(
  study: Study,
  options: DoublyRobustOptions,
): Solution & { risk: Risk; ratios?: Float64Array | undefined } {
  const { y, form, values } = study;
  const { method = 'dr', power = 0.5 } = options;
  const report = reporter(options);
  const [train, test] = [values.columnRange(0, y.length), values.columnRange(y.length, values.cols - y.length)];
  report('auxiliary models', 0, 2);
  if (method === 'ols' || method === 'wls') {
    const ratios = method === 'wls' ? ratiosOf(study, options) : undefined;
    const risk = requireRank(
      study,
      plainRisk(form, train, y, ratios),
      ratios ? 'training rows that resemble the test rows' : 'training rows',
    );
    return { ...solve(study, risk, options), risk, ratios };
  }
  const imputed = requireRank(study, plainRisk(form, test, new Float64Array(test.cols)), 'test rows');
  const outcome = outcomeOf(study, options);
  imputed.targets.write(outcome.test);
  const pilot = solve(study, imputed, options);
  if (method === 'csa-np') return { ...pilot, risk: imputed };
  report('auxiliary models', 1, 2);
  const ratios = ratiosOf(study, options);
  const residuals = loadVector(
    ratios.map((ratio, i) => (method === 'scsa' ? ratio ** power : ratio) * (y[i] - outcome.train[i])),
  );
  const risk = { ...imputed, correction: { values: train, residuals } };
  return { ...solve(study, risk, options, pilot.beta), risk, ratios };
}
