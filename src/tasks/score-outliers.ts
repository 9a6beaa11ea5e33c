import { type Diagnostics, makeDiagnostics, reporter, type RunOptions } from '../core/diagnostics.js';
import { count, MercerError } from '../core/errors.js';
import {
  callback,
  either,
  flag,
  matrixRule,
  oneOf,
  readOptions,
  type Rules,
  runRules,
  wholeNumber,
} from '../core/options.js';
import { Random } from '../core/random.js';
import { readTwoSamples } from '../core/samples.js';
import { pickRows, readPaired, refuseIdentifiers, type TableInput, type Variables } from '../core/variables.js';
import { type OutlierModel, outlierModel, outlierScoresOf } from '../models/outliers/index.js';
import { fitKLIEP } from '../ratio/kliep/index.js';
import { fitMixtureKLIEP } from '../ratio/kliep/mixture.js';
import { CALIBRATION_ROWS, fitNeighbourScores, type OutlierFit } from '../ratio/outliers/neighbours.js';
import {
  asScoring,
  fitByEstimator,
  type Fitted,
  type OutlierEstimator,
  type Shared,
} from '../ratio/outliers/estimator.js';
import { fitULSIF } from '../ratio/ulsif/index.js';

const CALLER = 'scoreOutliers';

const ratioMethods = {
  // Clipping the output would tie all the strangest rows at 0.
  ulsif: (tables, options) => asScoring(fitULSIF(CALLER, tables, { ...options, clip: 'coefficients' })),
  kliep: (tables, options) => asScoring(fitKLIEP(CALLER, tables, options)),
  mixtureKliep: (tables, options) => asScoring(fitMixtureKLIEP(CALLER, tables, options)),
} satisfies Record<string, (tables: readonly [Variables, Variables], options: Shared) => Fitted>;

export type OutlierMethod = 'neighbours' | keyof typeof ratioMethods;
export const OUTLIER_METHODS = ['neighbours', ...Object.keys(ratioMethods)] as readonly OutlierMethod[];

export interface ScoreOutliersOptions extends RunOptions {
  /** Rows that are known to be normal. Without them, rows are judged against each other. */
  readonly reference?: TableInput;
  /**
   * The others are density ratios, which need a reference and give smaller models. For images, pass the function
   * `neuralRatio` itself, or your own function that calls it with more options. Default: `'neighbours'`.
   */
  readonly method?: OutlierMethod | OutlierEstimator;
  /** For `'neighbours'`: how many. Default: 5. */
  readonly neighbours?: number;
  /** For `'neighbours'`: the most rows of each sample that are compared with, and that the model holds. Default: 10,000. */
  readonly keptRows?: number;
  /** Give numeric columns unit variance first. Default: true. */
  readonly standardize?: boolean;
}

export interface OutlierScores {
  /** One for each row of X. Higher is stranger. */
  readonly scores: Float64Array;
  /** Scores new rows, and suggests a threshold for a false-alarm rate. */
  readonly model: OutlierModel;
  /** The name of the method that was used. */
  readonly method: string;
  readonly diagnostics: Diagnostics;
}

export const scoreOutliersRules: Rules<ScoreOutliersOptions> = {
  reference: matrixRule,
  method: either(oneOf(OUTLIER_METHODS), {
    ...callback,
    expects: 'an imported estimator, such as neuralRatio without quotes',
  }),
  neighbours: wholeNumber(1, 1000),
  keptRows: wholeNumber(2),
  standardize: flag,
  ...runRules,
};

/** A fifth of the reference stays out of the fit, so that its scores are those of new normal rows. */
function fitByRatio(
  method: keyof typeof ratioMethods | OutlierEstimator,
  inspected: Variables,
  reference: Variables | undefined,
  options: Shared,
): OutlierFit & Fitted {
  if (reference === undefined)
    throw new MercerError(
      'invalid-option',
      `${CALLER}: ${typeof method === 'string' ? `the method '${method}'` : 'an estimator of a ratio'} needs a reference. Pass rows that are known to be normal, or leave method out.`,
    );
  const short = [inspected, reference].find(({ rows }) => rows < 3);
  if (short)
    throw new MercerError(
      'invalid-input',
      `${short.argument} has ${count(short.rows, 'row')}. Pass at least 3, or leave method out.`,
    );
  const order = new Random(options.seed, 1).permutation(reference.rows);
  const held = Math.min(CALIBRATION_ROWS, Math.ceil(reference.rows / 5));
  const tables = [pickRows(reference, order.slice(held)), inspected] as const;
  const { diagnostics, ...scoring } =
    typeof method === 'string'
      ? ratioMethods[method](tables, options)
      : fitByEstimator(CALLER, method, tables, options);
  return {
    ...scoring,
    scores: outlierScoresOf(scoring, inspected),
    calibration: outlierScoresOf(scoring, pickRows(reference, order.slice(0, held))),
    diagnostics: makeDiagnostics(
      diagnostics.converged,
      diagnostics.iterations,
      diagnostics.warnings.filter(({ code }) => code !== 'grid-edge'),
    ),
  };
}

/**
 * Which rows are strange? Columns may hold numbers or categories, and are matched with the reference's by name.
 *
 * @example
 * const { scores, model } = scoreOutliers(today, { reference: knownGood });
 * const alarm = model.score([reading])[0] > model.threshold(0.001);
 */
export function scoreOutliers(X: TableInput, options?: ScoreOutliersOptions): OutlierScores {
  const {
    reference: given,
    method = 'neighbours',
    neighbours = 5,
    keptRows = 10_000,
    ...shared
  } = readOptions(CALLER, options, scoreOutliersRules);
  const [inspected, reference]: readonly [Variables, Variables?] =
    given === undefined ? [readPaired(CALLER, { X })[0]] : readTwoSamples(CALLER, ['X', 'reference'], [X, given], 1);
  if (reference?.rows === 1)
    throw new MercerError('invalid-input', `${reference.argument} has 1 row. Pass at least 2.`);
  refuseIdentifiers(reference ?? inspected);
  const { standardize = true, seed } = shared;
  const { scores, calibration, diagnostics, ...scoring } =
    method === 'neighbours'
      ? {
          method,
          ...fitNeighbourScores(inspected, reference, {
            neighbours,
            keptRows,
            standardize,
            random: new Random(seed),
            report: reporter(shared),
          }),
          diagnostics: makeDiagnostics(true, 0, []),
        }
      : fitByRatio(method, inspected, reference, shared);
  const model = outlierModel({ ...scoring, calibration: calibration.sort(), diagnostics });
  return Object.freeze({ scores, model, method: model.method, diagnostics });
}
