import { notConverged, type Warning } from '../../core/diagnostics.js';
import { count, MercerError } from '../../core/errors.js';
import { isList, type MatrixInput } from '../../core/input.js';
import { type Matrix, tabulate } from '../../core/matrix.js';
import {
  either,
  finiteNumber,
  flag,
  listOf,
  oneOf,
  positiveNumber,
  readOptions,
  type Rules,
} from '../../core/options.js';
import type { LinearSeparation } from '../../models/linear-separation.js';
import { gaussianWarning } from '../shapes.js';
import { type Arrangement, fitICA, type ICAOptions, icaRules, type WhiteProblem } from '../ica.js';
import { cramerRaoBound, type Estimator, gainVariance, standardErrors } from './accuracy.js';
import { fitScore, gaussianResidualVariance, mapSources, sourceMoments } from './moments.js';
import { checkDerivative, nameOf, type Nonlinearity, nonlinearityRule } from './nonlinearity.js';
import { adaptiveFit, deflationFit, efficientFit, type Fit, generalizedFit, symmetricFit } from './schemes.js';

export type { CustomNonlinearity, Nonlinearity } from './nonlinearity.js';

export interface FastICAOptions extends ICAOptions {
  /**
   * `'symmetric'` finds all sources together and `'deflation'` one after another. `'efficient'` refines a symmetric
   * fit with each source's estimated score, at the cost of one more run for each source. Default: `'symmetric'`.
   */
  readonly method?: 'symmetric' | 'deflation' | 'efficient';
  /**
   * One nonlinearity for all sources; or an array with one for each, whose order the components then keep; or
   * `'adaptive'`, which picks the best of tanh, gauss and kurtosis for each source. Default: `'tanh'`.
   */
  readonly nonlinearity?: Nonlinearity | readonly Nonlinearity[] | 'adaptive';
  /** Fixes the damping; 1 is the textbook rule. Default: it adapts when the iteration bounces or creeps. */
  readonly stepSize?: number;
  /** The columns' true mean, to centre on instead of the sample's. The sample's is never less accurate. */
  readonly mean?: ArrayLike<number>;
  /** Also report `standardErrors`, `gainVariances` and `cramerRaoBound`. Default: false. */
  readonly standardErrors?: boolean;
}

/** Asymptotic accuracy. It assumes independent rows, so it is too hopeful for most time series. */
export interface FastICAAccuracy {
  /** The standard error of each entry of `unmixing`. */
  readonly standardErrors: Matrix;
  /** Components × components. Entry (i, j), divided by the rows, is the share of source j's power left in estimate i. */
  readonly gainVariances: Matrix;
  /** The least `gainVariances` that any method could reach, for the estimated shapes of the sources. */
  readonly cramerRaoBound: Matrix;
}

export interface FastICAModel extends LinearSeparation, Partial<FastICAAccuracy> {
  /** What each component was fitted with: a name, `'custom'` or `'score'`. */
  readonly nonlinearities: readonly string[];
}

export const fastICARules: Rules<FastICAOptions> = {
  ...icaRules,
  method: oneOf(['symmetric', 'deflation', 'efficient']),
  nonlinearity: either(nonlinearityRule, oneOf(['adaptive']), {
    ...listOf(nonlinearityRule),
    expects: 'an array with one for each source',
  }),
  stepSize: positiveNumber(1),
  mean: listOf(finiteNumber),
  standardErrors: flag,
};

function isPerSource(nonlinearity: FastICAOptions['nonlinearity']): nonlinearity is readonly Nonlinearity[] {
  return isList(nonlinearity);
}

function runScheme(problem: WhiteProblem, options: FastICAOptions): Fit {
  const { method = 'symmetric', nonlinearity = 'tanh', maxIterations = 200, tolerance = 1e-8, stepSize } = options;
  const settings = { maxIterations, tolerance, stepSize };
  const deflation = method === 'deflation';
  let fit: Fit;
  if (nonlinearity === 'adaptive') {
    fit = adaptiveFit(problem, deflation, settings);
  } else if (!isPerSource(nonlinearity)) {
    fit = (deflation ? deflationFit : symmetricFit)(problem, nonlinearity, settings);
  } else if (nonlinearity.length === problem.white.rows) {
    fit = generalizedFit(problem, nonlinearity, deflation, settings);
  } else {
    const sources = count(problem.white.rows, 'source');
    throw new MercerError(
      'invalid-option',
      `fastICA: nonlinearity lists ${String(nonlinearity.length)} for ${sources}. Give one for each, or one for all.`,
    );
  }
  return method === 'efficient' ? efficientFit(problem, fit, settings) : fit;
}

/**
 * For a Gaussian source α is noise, with a variance of about 4.5·v/n. The fit seeks out the largest |α|, so the
 * threshold is generous. One such source is harmless; two cannot be told apart.
 */
function gaussianWarnings({ functions, alphas }: Fit, samples: number): Warning[] {
  const variances = new Map([...new Set(functions)].map((g) => [g, gaussianResidualVariance(g)]));
  const flat = functions.filter(
    (g, i) => samples * alphas[i] ** 2 <= 3.5 ** 2 * 4.5 * (variances.get(g) ?? 0) + 1e-9,
  ).length;
  return gaussianWarning(flat, 'Try more rows, fewer components or another method.');
}

function accuracy(
  fit: Fit,
  problem: WhiteProblem,
  options: FastICAOptions,
  { order, signs }: Arrangement,
  unmixing: Matrix,
): FastICAAccuracy {
  const { white } = problem;
  const moments = mapSources(fit.unmixing, white, (source, i) => sourceMoments(source, fit.functions[i]));
  const kappas = fit.kappas ?? mapSources(fit.unmixing, white, (source) => fitScore(source).kappa);
  const estimator: Estimator = {
    moments,
    deflation: options.method === 'deflation',
    knownMean: options.mean !== undefined,
    weight: fit.kappas && ((j) => 1 / kappas[j]),
  };
  const size = order.length;
  const component = order.map((_, row) => order.indexOf(row));
  const solverRows = tabulate(size, unmixing.cols, (row, k) => signs[component[row]] * unmixing.get(component[row], k));
  const errors = standardErrors(estimator, solverRows, white.cols);
  return {
    standardErrors: tabulate(size, unmixing.cols, (i, k) => errors.get(order[i], k)),
    gainVariances: tabulate(size, size, (i, j) => gainVariance(estimator, order[i], order[j])),
    cramerRaoBound: tabulate(size, size, (i, j) => cramerRaoBound(kappas, moments, order[i], order[j])),
  };
}

/**
 * FastICA: finds independent, non-Gaussian sources of unit variance by a fixed-point iteration. It stops when the next
 * step would turn no row by more than `tolerance` (1 − cos, default 1e-8), or after `maxIterations` (default 200).
 *
 * After Hyvärinen's algorithm, as generalized and analysed by Wei, "A Convergence and Asymptotic Analysis of the
 * Generalized Symmetric FastICA Algorithm".
 *
 * @example
 * const model = fastICA(X, { components: 3 });
 * const sources = model.transform(X);
 */
export function fastICA(
  X: MatrixInput,
  options: FastICAOptions & { readonly standardErrors: true },
): FastICAModel & FastICAAccuracy;
export function fastICA(X: MatrixInput, options?: FastICAOptions): FastICAModel;
export function fastICA(X: MatrixInput, options?: FastICAOptions): FastICAModel {
  const chosen = readOptions('fastICA', options, fastICARules);
  const { nonlinearity = 'tanh' } = chosen;
  if (nonlinearity !== 'adaptive') (isPerSource(nonlinearity) ? nonlinearity : [nonlinearity]).forEach(checkDerivative);
  return fitICA(X, chosen, {
    name: 'fastICA',
    knownMean: chosen.mean,
    // Two whole rows for the moments of a source, or the sample for the first iterations.
    memory: (samples, components) => Math.max(2 * samples, (samples * components) / 8),
    solve(problem) {
      const fit = runScheme(problem, chosen);
      const advice =
        "Raise maxIterations, ask for fewer components, or try another nonlinearity or method: 'deflation'.";
      return {
        ...fit,
        warnings: [
          ...(fit.converged ? [] : [notConverged('fastICA', fit.iterations, advice)]),
          ...gaussianWarnings(fit, problem.white.cols),
        ],
        keepOrder: isPerSource(nonlinearity),
        extras: (arrangement, { unmixing }) => ({
          nonlinearities: Object.freeze(arrangement.order.map((row) => nameOf(fit.functions[row]))),
          ...(chosen.standardErrors ? accuracy(fit, problem, chosen, arrangement, unmixing) : {}),
        }),
      };
    },
  });
}
