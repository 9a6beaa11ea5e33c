import { scope } from '../../bindings/workspace.js';
import { type Diagnostics, makeDiagnostics, reporter, type RunOptions, type Warning } from '../core/diagnostics.js';
import { count } from '../core/errors.js';
import { oneOf, readOptions, type Rules, runRules } from '../core/options.js';
import { Random } from '../core/random.js';
import { readSamples } from '../core/samples.js';
import type { Variables } from '../core/variables.js';
import { type RatioModel, ratiosOf } from '../models/ratio/index.js';
import { effectiveSampleSize, withMeanOne } from '../numerics/row-weights.js';
import { fitKLIEP } from '../ratio/kliep/index.js';
import { fitMixtureKLIEP } from '../ratio/kliep/mixture.js';
import { matchMeans } from '../ratio/mean-matching/index.js';
import { encodeSamples } from '../ratio/points.js';
import { type ShiftedSamples, unseenCategories } from '../ratio/shifted.js';
import { fitULSIF } from '../ratio/ulsif/index.js';
import { balancing } from '../ratio/weights/balanced.js';

const CALLER = 'importanceWeights';

interface Weighing {
  readonly weights: Float64Array;
  readonly diagnostics: Diagnostics;
}

type Weigher = (train: Variables, test: Variables, options: RunOptions) => Weighing;

const byRatio =
  (fit: (caller: string, tables: readonly [Variables, Variables], options: RunOptions) => RatioModel): Weigher =>
  (train, test, options) => {
    const model = fit(CALLER, [test, train], options);
    return { weights: ratiosOf(model, train), diagnostics: model.diagnostics };
  };

const estimators = {
  ulsif: byRatio(fitULSIF),
  kliep: byRatio(fitKLIEP),
  mixtureKliep: byRatio(fitMixtureKLIEP),
  kernelMeanMatching: (train, test, options) => matchMeans([train, test], options),
} satisfies Record<string, Weigher>;

export type WeightMethod = 'balanced' | keyof typeof estimators;
export const WEIGHT_METHODS = ['balanced', ...Object.keys(estimators)] as readonly WeightMethod[];

export interface ImportanceWeightsOptions extends RunOptions {
  /** `'balanced'` fits a smooth log ratio, then matches the test sample's means. For the others' own options, call them directly. Default: `'balanced'`. */
  readonly method?: WeightMethod;
}

export interface ImportanceWeights {
  /** One for each training row. They are never negative, and their mean is 1. */
  readonly weights: Float64Array;
  /** (Σw)²/Σw²: how many unweighted rows would be as informative. */
  readonly effectiveSampleSize: number;
  /** The share of probability that the two distributions have in common, from 0 to 1. */
  readonly overlap: number;
  readonly method: WeightMethod;
  readonly diagnostics: Diagnostics;
}

export const importanceWeightsRules: Rules<ImportanceWeightsOptions> = { method: oneOf(WEIGHT_METHODS), ...runRules };

/** Two unit Gaussians have this overlap about 2.3 apart, where weights leave 0.5% of the rows in effect. */
const LEAST_OVERLAP = 0.25;
const LEAST_EFFECTIVE_SHARE = 0.05;
/** Of an estimator's warnings, these are the task's own to give, or ask for options that it does not have. */
const NOT_PASSED_ON: readonly Warning['code'][] = ['poor-overlap', 'unseen-category', 'grid-edge'];

function overlapWarnings(overlap: number, effective: number, rows: number): Warning[] {
  if (overlap >= LEAST_OVERLAP && effective >= LEAST_EFFECTIVE_SHARE * rows) return [];
  const found = `they have about ${(100 * overlap).toFixed(0)}% in common, and the weights leave ${effective.toFixed(0)} of ${count(rows, 'row')} in effect`;
  return [
    {
      code: 'poor-overlap',
      message: `The samples barely overlap: ${found}. Weights cannot stand in for rows that are missing. Collect training rows like the test's, or leave out the columns that set them apart.`,
    },
  ];
}

/**
 * Weights the training rows so that together they resemble the test rows, which corrects a biased sample.
 *
 * @example
 * const { weights } = importanceWeights({ train: respondents, test: population });
 */
export function importanceWeights(samples: ShiftedSamples, options?: ImportanceWeightsOptions): ImportanceWeights {
  const { method = 'balanced', ...run } = readOptions(CALLER, options, importanceWeightsRules);
  const [train, test] = readSamples(CALLER, samples, ['train', 'test']);
  const {
    overlap,
    weights: raw,
    diagnostics,
  } = scope(() => {
    const { numerator, denominator, ...encoded } = encodeSamples([train, test], 'unit');
    const fit = balancing(
      CALLER,
      { ...encoded, numerator: denominator, denominator: numerator },
      new Random(run.seed),
      reporter(run),
    );
    const weighing =
      method === 'balanced'
        ? { weights: fit.weights(), diagnostics: makeDiagnostics(true, 0, []) }
        : estimators[method](train, test, run);
    return { overlap: fit.overlap, ...weighing };
  });
  const weights = withMeanOne(raw);
  const effective = effectiveSampleSize(weights);
  const warnings = [
    ...overlapWarnings(overlap, effective, train.rows),
    ...unseenCategories([train, test]),
    ...diagnostics.warnings.filter(({ code }) => !NOT_PASSED_ON.includes(code)),
  ];
  return Object.freeze({
    weights,
    effectiveSampleSize: effective,
    overlap,
    method,
    diagnostics: makeDiagnostics(diagnostics.converged, diagnostics.iterations, warnings),
  });
}
