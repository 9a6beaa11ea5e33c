import type { Block } from '../../../../bindings/block.js';
import { clamp } from '../../../../bindings/entrywise.js';
import { loadTransposed, multiply, multiplyInPlace } from '../../../../bindings/products.js';
import { gatherColumns, scale, shiftScale } from '../../../../bindings/vector.js';
import { identity, loadVector, scope } from '../../../../bindings/workspace.js';
import { MercerError } from '../../../core/errors.js';
import type { MatrixInput, NumericTable } from '../../../core/input.js';
import { oneOf, pickRules, readOptions, type Rules } from '../../../core/options.js';
import type { LinearSeparation } from '../../../models/linear-separation.js';
import { orthogonalize, randomOrthogonal } from '../../../numerics/orthogonal.js';
import type { Outcome } from '../../fastica/fixed-point.js';
import { deflationFit, symmetricFit } from '../../fastica/schemes.js';
import {
  fitICA,
  type ICAOptions,
  icaRules,
  readSignals,
  requireComponentsFit,
  type WhiteFrame,
  type WhiteProblem,
} from '../../ica.js';
import { reviewedSolution } from '../../outcome.js';
import { FARTHEST, loadFrame } from '../frame.js';
import { inliersOf, takeRows } from '../row-weights.js';
import { type BetaOptions, type BetaReport, betaRules, fitBeta, requireBetaMemory } from '../whitening/fit.js';
import {
  approachOnSample,
  blendedFit,
  dualFit,
  plainFit,
  switchingFit,
  weightedFit,
  whitenWeighted,
} from './schemes.js';

const NAME = 'robustICA';
/** The rows are whitened exactly under whatever weights they get, so the weights need not be exact. */
const WEIGHT_TOLERANCE = 1e-4;
const CONTRASTS = ['weighted', 'trimmed', 'blended', 'dual', 'switching', 'plain'] as const;

export interface RobustICAOptions extends ICAOptions, Pick<BetaOptions, 'beta' | 'folds' | 'betaRule'> {
  /**
   * `'weighted'` counts each row by its weight, and `'trimmed'` drops the outliers and counts the rest alike. The others
   * keep every row: `'blended'` and `'dual'` use contrasts that fade with distance, `'plain'` is FastICA's own, which
   * outliers can mislead, and `'switching'` turns from that to the dual where they do. Default: `'weighted'`.
   */
  readonly contrast?: (typeof CONTRASTS)[number];
  /** `'symmetric'` finds all sources together and `'deflation'` one after another. Default: `'symmetric'`. */
  readonly method?: 'symmetric' | 'deflation';
  /** For the blended contrast: from FastICA's near 0 to the dual near 1. Default: 0.25. */
  readonly blend?: number;
  /** For the dual contrast, which needs all sources to be of one kind. Default: both are tried. */
  readonly sources?: 'sub-gaussian' | 'super-gaussian';
}

export interface RobustICAModel extends LinearSeparation, BetaReport {}

export const robustICARules: Rules<RobustICAOptions> = {
  ...icaRules,
  ...pickRules(betaRules, ['beta', 'folds', 'betaRule']),
  contrast: oneOf(CONTRASTS),
  method: oneOf(['symmetric', 'deflation']),
  blend: {
    expects: 'a number between 0 and 1, other than the 0.5 at which the contrast is the same in every direction',
    accepts: (value) => typeof value === 'number' && value > 0 && value < 1 && value !== 0.5,
  },
  sources: oneOf(['sub-gaussian', 'super-gaussian']),
};

function whitenAll(table: NumericTable, { mean, units, whitener }: WhiteFrame): Block {
  const signals = loadTransposed(table);
  for (let j = 0; j < table.cols; j++) shiftScale(signals.row(j), -mean[j], 1 / units[j]);
  return multiplyInPlace(whitener, clamp(signals, -FARTHEST, FARTHEST));
}

/** `points` are in the coordinates of the problem, and `weights` has one entry for each. */
function rotate(
  problem: WhiteProblem,
  points: Block,
  weights: Block,
  { beta, outliers }: BetaReport,
  options: RobustICAOptions,
): Outcome & { unmixing: Block } {
  const { contrast = 'weighted', maxIterations = 200, tolerance = 1e-8, blend = 0.25, sources } = options;
  const deflation = options.method === 'deflation';
  if (points.rows === 1) return { unmixing: identity(1), converged: true, iterations: 0, alphas: [] };
  if (contrast === 'trimmed')
    return (deflation ? deflationFit : symmetricFit)(problem, 'gauss', { maxIterations, tolerance });

  const white = whitenWeighted(points, weights);
  if (white === undefined)
    throw new MercerError('degenerate-data', `${NAME}: the rows with weight lie in a plane. Lower beta.`);
  const { start, random, report } = problem;
  const onIteration = (iterations: number): void => report('robust FastICA', iterations, maxIterations);
  const settings = { maxIterations, tolerance, deflation, onIteration };
  const w = start ? orthogonalize(multiply(start, white.loadings.T)) : randomOrthogonal(points.rows, random);
  // From a random start the blended rule often settles on a false stationary point.
  const weighsFirst = contrast === 'weighted' || contrast === 'blended';
  if (weighsFirst && !start) approachOnSample(w, white, random);
  if (contrast === 'blended') weightedFit(w, white, settings);
  // Whitened by the fitted covariance, which is 1 + β times the weighted one.
  const z = (): Block => scale(white.u, 1 / Math.sqrt(1 + beta));
  const outcome = {
    weighted: () => weightedFit(w, white, settings),
    blended: () => blendedFit(w, z(), blend, settings),
    dual: () => dualFit(w, z(), sources && sources === 'super-gaussian', settings),
    switching: () => switchingFit(w, z(), outliers, settings),
    plain: () => plainFit(w, z(), settings),
  }[contrast]();
  return { ...outcome, unmixing: multiply(w, white.whitener) };
}

/**
 * ICA for data with junk rows: β-whitening gives each row a weight, and FastICA counts it by that weight. The sources
 * have zero mean and unit variance over the rows that are not `outliers`. `tolerance` and `maxIterations` are FastICA's.
 *
 * After Mollah, "Multivariate Analysis to Explore Latent Structure by Minimum Beta-Divergence Method", chapters 4 and 7.
 *
 * @example
 * const model = robustICA(X);
 * const sources = model.transform(X); // model.outliers lists the rows to distrust
 */
export function robustICA(X: MatrixInput, options?: RobustICAOptions): RobustICAModel {
  const chosen = readOptions(NAME, options, robustICARules);
  const { beta, folds, betaRule = 'least-loss', seed, onProgress, contrast = 'weighted' } = chosen;
  const table = readSignals(NAME, X);
  requireComponentsFit(NAME, chosen.components, table.cols);
  requireBetaMemory(NAME, table);
  const { report, converged, warnings } = scope(() =>
    fitBeta(NAME, loadFrame(NAME, table, beta !== 0), {
      beta,
      folds,
      betaRule,
      seed,
      onProgress,
      tolerance: WEIGHT_TOLERANCE,
    }),
  );
  const inliers = inliersOf(report);
  const keepsOutliers = contrast !== 'weighted' && contrast !== 'trimmed';
  return fitICA(takeRows(table, inliers), chosen, {
    name: NAME,
    memory: () => table.rows * ((keepsOutliers ? 3 : 2) * table.cols + 4),
    solve(problem, frame) {
      const weights = loadVector(report.weights);
      const outcome = keepsOutliers
        ? rotate(problem, whitenAll(table, frame), weights, report, chosen)
        : rotate(problem, problem.white, gatherColumns(weights, inliers), report, chosen);
      const solution = reviewedSolution(NAME, problem.white, outcome.unmixing, outcome);
      return {
        ...solution,
        converged: converged && solution.converged,
        warnings: [...warnings, ...solution.warnings],
        extras: () => report,
      };
    },
  });
}
