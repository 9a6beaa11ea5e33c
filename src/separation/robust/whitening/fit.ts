// β-whitening from the options to the weights, as `betaWhitening`, `robustICA` and `robustPCA` all need it.

import type { Block } from '../../../../bindings/block.js';
import { solveInPlace } from '../../../../bindings/factorizations.js';
import { multiply, transpose } from '../../../../bindings/products.js';
import { gatherColumns } from '../../../../bindings/vector.js';
import { clone, identity, requireMemory, scope } from '../../../../bindings/workspace.js';
import { notConverged, reporter, type RunOptions, type Warning } from '../../../core/diagnostics.js';
import { MercerError, shapeOf } from '../../../core/errors.js';
import type { NumericTable } from '../../../core/input.js';
import {
  either,
  nonNegativeNumber,
  oneOf,
  positiveNumber,
  type Rules,
  runRules,
  wholeNumber,
} from '../../../core/options.js';
import { Random } from '../../../core/random.js';
import type { WhiteningMaps } from '../../../numerics/whitening.js';
import { type Frame, placeInData } from '../frame.js';
import { flagRows, type RowWeights, weightsFrom } from '../row-weights.js';
import { BETA_RULES, type BetaRule, type BetaSearch, chooseBeta } from './choose-beta.js';
import { medianStart, reweight } from './reweight.js';

/** An outlier has less than this share of the mean weight of a Gaussian's rows. */
const OUTLIER_WEIGHT = 0.01;

export interface BetaOptions extends RunOptions {
  /**
   * The degree of robustness: a row at squared Mahalanobis distance d has the weight exp(−β·d/2). At 0 all rows count
   * alike; min(0.2, 2/columns) suits most data. Default: `'auto'`, which chooses by cross-validation.
   */
  readonly beta?: number | 'auto';
  /** The folds of that cross-validation. Default: 10. */
  readonly folds?: number;
  /**
   * It takes the smallest β within `'one-standard-error'` of the least loss, which is 0 for clean data; or the one of
   * `'least-loss'`, which is larger. Default: the first, but the second in `robustICA`, where near outliers do more harm.
   */
  readonly betaRule?: BetaRule;
  /** The cap on iterations. Default: 300. */
  readonly maxIterations?: number;
  /** Reweighting stops once the mean and the covariance change by less than this, relatively. Default: 1e-7. */
  readonly tolerance?: number;
}

export const betaRules: Rules<BetaOptions> = {
  beta: either(nonNegativeNumber, oneOf(['auto'])),
  folds: wholeNumber(2, 1000),
  betaRule: oneOf(BETA_RULES),
  maxIterations: wholeNumber(1),
  tolerance: positiveNumber(),
  ...runRules,
};

/** What every model that rests on β-whitening reports. */
export interface BetaReport extends RowWeights {
  /** The β that was used. */
  readonly beta: number;
  /** κ, an estimate of the share of rows that are not outliers. It can exceed 1 a little if they are not Gaussian. */
  readonly inlierShare: number;
  /** Present if β was chosen from the data. */
  readonly search?: BetaSearch;
}

export interface BetaFit {
  /** From the frame's points to white ones: [T | T·μ]. */
  readonly affine: Block;
  readonly report: BetaReport;
  readonly converged: boolean;
  readonly iterations: number;
  readonly warnings: readonly Warning[];
}

export function requireBetaMemory(caller: string, table: NumericTable): void {
  requireMemory(
    table.rows * (2 * table.cols + 4) + 24 * table.cols ** 2,
    `${caller} on ${shapeOf(table)}`,
    'Fit on a sample of the rows and transform the rest',
  );
}

const CAUSES =
  'Too few rows for the columns, many equal rows, or a column that mostly follows from the others do that.';

function collapsed(caller: string, beta: number): MercerError {
  return new MercerError(
    'degenerate-data',
    `${caller}: with beta ${String(beta)} the weights fell to zero on all but a few rows, or a plane of them. ${CAUSES} ` +
      'Lower beta, or drop such rows or columns.',
  );
}

function searchWarnings(caller: string, search: BetaSearch | undefined): Warning[] {
  if (search === undefined || search.betas.some((beta) => beta > 0)) return [];
  const message = `${caller} resists no outliers here, as every beta above 0 drove most weights to zero. ${CAUSES} Drop such rows or columns.`;
  return [{ code: 'weights-collapsed', message }];
}

/** Moves the start most of the way on a sample, where an iteration costs a fraction of a pass. */
function approachOnSample(affine: Block, points: Block, beta: number, random: Random): void {
  const size = Math.max(4096, 200 * points.rows);
  if (beta === 0 || points.cols < 4 * size) return;
  scope(() => {
    const trial = clone(affine);
    const sample = gatherColumns(points, random.spreadSample(points.cols, size));
    if (reweight(trial, sample, beta, { maxIterations: 50, tolerance: 1e-3 })) affine.assign(trial);
  });
}

export function fitBeta(caller: string, frame: Frame, options: BetaOptions): BetaFit {
  const {
    beta: asked = 'auto',
    folds = 10,
    betaRule = 'one-standard-error',
    maxIterations = 300,
    tolerance = 1e-7,
  } = options;
  const [random, report] = [new Random(options.seed), reporter(options)];
  const { points } = frame;
  const affine = medianStart(frame);
  const choice = asked === 'auto' ? chooseBeta(affine, points, { folds, betaRule }, random, report) : { beta: asked };
  const { beta } = choice;
  approachOnSample(affine, points, beta, random);
  const onIteration = (iterations: number): void => report('reweighting', iterations, maxIterations);
  const fit = reweight(affine, points, beta, { maxIterations, tolerance, onIteration });
  if (fit === undefined) throw collapsed(caller, beta);
  const { converged, iterations, mass, logDensities } = fit;
  const rows = flagRows(weightsFrom(logDensities, beta).read(), OUTLIER_WEIGHT * (1 + beta) ** (-points.rows / 2));
  return {
    affine,
    report: { ...choice, inlierShare: mass, ...rows },
    converged,
    iterations,
    warnings: [
      ...(converged ? [] : [notConverged(caller, iterations, 'Raise maxIterations or tolerance, or lower beta.')]),
      ...searchWarnings(caller, 'search' in choice ? choice.search : undefined),
    ],
  };
}

/** The fitted mean in the data's units, and the maps between the frame's signals and white coordinates. */
export function fittedMaps(frame: Frame, affine: Block): WhiteningMaps & { mean: Float64Array } {
  const size = affine.rows;
  const map = affine.columnRange(0, size);
  const inverse = identity(size);
  solveInPlace(map, inverse);
  return {
    mean: placeInData(frame, transpose(multiply(inverse, affine.columnRange(size, 1)))),
    whitener: multiply(map, frame.whitener),
    loadings: multiply(inverse.T, frame.loadings),
  };
}
