// Scores outliers by a ratio that the caller's own function fits. Since the caller imports that function, a bundle
// holds a large estimator only if it is used.

import type { Diagnostics, RunOptions } from '../../core/diagnostics.js';
import { count, describeValue, MercerError } from '../../core/errors.js';
import { isRecord } from '../../core/input.js';
import type { RatioSamples } from '../../core/samples.js';
import { asTableInput } from '../../core/table-input.js';
import type { Variables } from '../../core/variables.js';
import type { NeuralRatio } from '../../models/neural/neural-ratio.js';
import type { Scoring } from '../../models/outliers/index.js';
import { networkScorer } from '../../models/outliers/network.js';
import type { RatioModel } from '../../models/ratio/index.js';

export type Shared = RunOptions & { readonly standardize?: boolean };
export type Fitted = Scoring & { readonly method: string; readonly diagnostics: Diagnostics };

/** Fits the ratio of clean rows to inspected ones. It gets the task's `seed`, `standardize` and `onProgress`. */
export type OutlierEstimator = (samples: RatioSamples, options: Shared) => RatioModel | NeuralRatio;

export function asScoring(model: RatioModel | NeuralRatio): Fitted {
  const { method, encoding, diagnostics } = model;
  const scorer = model.kind === 'ratio' ? { type: 'ratio' as const, form: model.form } : networkScorer(model);
  return { method, encoding, scorer, diagnostics };
}

function isRatioModel(value: unknown): boolean {
  return (
    isRecord(value) && (value.kind === 'ratio' || value.kind === 'neural-ratio') && typeof value.logRatio === 'function'
  );
}

export function fitByEstimator(
  caller: string,
  estimator: OutlierEstimator,
  tables: readonly [Variables, Variables],
  options: Shared,
): Fitted {
  const refuse = (problem: string): MercerError =>
    new MercerError('invalid-option', `${caller}: the function in method returned ${problem}.`);
  const [numerator, denominator] = tables.map(asTableInput);
  const model = estimator({ numerator, denominator }, options);
  if (!isRatioModel(model)) throw refuse(`${describeValue(model)}. Return the model of neuralRatio, ulsif or kliep`);
  const [{ columns, names }, { levels, names: fitted }] = [tables[0], model.encoding];
  if (levels.length !== columns.length || (names && fitted?.some((name, j) => name !== names[j])))
    throw refuse(
      `a model of other columns than the ${count(columns.length, 'column')} that it was given. Choose, order or transform the columns before the call`,
    );
  return asScoring(model);
}
