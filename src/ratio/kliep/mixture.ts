import type { Block } from '../../../bindings/block.js';
import { normalizeExponentials } from '../../../bindings/entrywise.js';
import { centerRows, dot, sum } from '../../../bindings/vector.js';
import { allocate, clone, requireMemory, scope } from '../../../bindings/workspace.js';
import { makeDiagnostics, notConverged, reporter, type Reporter, type RunOptions } from '../../core/diagnostics.js';
import { count, MercerError } from '../../core/errors.js';
import { range } from '../../core/lists.js';
import { flag, nonNegativeNumber, oneOf, readOptions, type Rules, runRules, wholeNumber } from '../../core/options.js';
import { Random } from '../../core/random.js';
import { type RatioSamples, readSamples } from '../../core/samples.js';
import type { Variables } from '../../core/variables.js';
import { evaluateForm } from '../../models/ratio/forms.js';
import { type RatioModel, ratioModel } from '../../models/ratio/index.js';
import { foldSpan } from '../../numerics/folds.js';
import { type Candidates, candidatesOf, candidatesRule, encodeSamples, type TwoSamples } from '../points.js';
import { MOST_EXACT_COORDINATES } from './exact-step.js';
import {
  droppedWarning,
  type LikelihoodOptions,
  likelihoodRules,
  noOverlap,
  type Validation,
  validationOf,
} from './likelihood.js';
import { fitMixture, type MixtureShape, startingResponsibilities } from './mixture-fit.js';

export interface MixtureKLIEPOptions extends LikelihoodOptions, RunOptions {
  /** `'ppca'` gives each component a low rank plus noise, for many columns or flat data. Default: `'gaussian'`. */
  readonly method?: 'gaussian' | 'ppca';
  /** How many Gaussians: one value, or candidates. Default: from 1 to 5. */
  readonly components?: Candidates;
  /** For `'gaussian'`: the share of the numerator's mean variance that is added to each covariance. Default: 1e-6, 0.001 or 0.1. */
  readonly regularization?: Candidates;
  /** For `'ppca'`: the latent dimensions. Default: 1, 2, 4 or 8, and fewer than the columns. */
  readonly rank?: Candidates;
  /**
   * The printed `'moments'` fit each Gaussian to the numerator alone, which is biased unless the denominator is broad.
   * `'exact'` is not, but needs a few hundred denominator rows, and at most 30 columns. Default: `'moments'`.
   */
  readonly update?: 'moments' | 'exact';
  /** Give numeric columns unit variance first. Default: true. */
  readonly standardize?: boolean;
  /** The change in the mean log ratio at which to stop. Default: 1e-5. */
  readonly tolerance?: number;
  /** Default: 500. */
  readonly maxIterations?: number;
}

export interface MixtureKLIEPModel extends RatioModel {
  /** The mean log ratio over the numerator, in nats. */
  readonly divergence: number;
  readonly components: number;
  /** For `'gaussian'`. */
  readonly regularization?: number;
  /** For `'ppca'`. */
  readonly rank?: number;
}

export const mixtureKliepRules: Rules<MixtureKLIEPOptions> = {
  method: oneOf(['gaussian', 'ppca']),
  components: candidatesRule(wholeNumber(1, 1000)),
  regularization: candidatesRule(nonNegativeNumber),
  rank: candidatesRule(wholeNumber(1)),
  update: oneOf(['moments', 'exact']),
  standardize: flag,
  ...likelihoodRules,
  ...runRules,
};

/** Of each sample, in cross-validation. */
const TUNING_ROWS = 2000;
const TUNING_LIMITS = { tolerance: 1e-3, maxIterations: 30 };

type Variant = Omit<MixtureShape, 'components'> & Pick<MixtureKLIEPModel, 'regularization'>;

function variantsOf(caller: string, numerator: Block, options: MixtureKLIEPOptions): Variant[] {
  const d = numerator.rows;
  const refuse = (problem: string): MercerError => new MercerError('invalid-option', `${caller}: ${problem}`);
  const squares = scope(() => {
    const centred = clone(numerator);
    centerRows(centred);
    return dot(centred, centred);
  });
  const variance = squares / (d * numerator.cols);
  if (!(variance > 1e-200 && variance < 1e200))
    throw new MercerError(
      'degenerate-data',
      `${caller}: the numerator's rows are all the same, or its spread is beyond floating point. Pass rows that differ, at a usual scale.`,
    );
  const exact = options.update === 'exact';
  if (options.method !== 'ppca') {
    if (options.rank !== undefined) throw refuse("rank is for method: 'ppca'. Pass that, or leave rank out.");
    if (exact && d > MOST_EXACT_COORDINATES)
      throw refuse(`update: 'exact' takes at most ${String(MOST_EXACT_COORDINATES)} columns. Leave it out.`);
    return candidatesOf(options.regularization, () => [0.1, 1e-3, 1e-6]).map((regularization) => ({
      regularization,
      ridge: regularization * variance,
      exact,
    }));
  }
  if (exact || options.regularization !== undefined)
    throw refuse("update and regularization are for method: 'gaussian'. Leave them out.");
  const ranks = candidatesOf(options.rank, () => [1, 2, 4, 8]).filter((rank) => rank < d);
  if (ranks.length === 0)
    throw refuse(`the rank must be below the ${count(d, 'column')}. Lower it, or use method: 'gaussian'.`);
  return ranks.reverse().map((rank) => ({ rank, ridge: 1e-10 * variance, exact }));
}

/** The points of a fold, and all others. */
function splitFold(points: Block, folds: number, f: number): { held: Block; rest: Block } {
  const n = Math.min(points.cols, TUNING_ROWS);
  const [first, size] = foldSpan(n, folds, f);
  const rest = allocate(points.rows, n - size);
  rest.columnRange(0, first).assign(points.columnRange(0, first));
  rest.columnRange(first, n - size - first).assign(points.columnRange(first + size, n - size - first));
  return { held: points.columnRange(first, size), rest };
}

/** The held-out likelihood of each variant, with this many components. */
function crossValidate(
  { numerator, denominator }: TwoSamples,
  components: number,
  variants: readonly Variant[],
  { folds, both }: Validation,
  random: Random,
): number[] {
  return scope(() => {
    const splits = range(folds).map((f) => {
      const whole = denominator.columnRange(0, Math.min(denominator.cols, TUNING_ROWS));
      const [top, bottom] = [
        splitFold(numerator, folds, f),
        both ? splitFold(denominator, folds, f) : { held: whole, rest: whole },
      ];
      return { top, bottom, start: startingResponsibilities(top.rest, components, random) };
    });
    return variants.map((variant) =>
      scope(() => {
        const [fitted, logMasses] = [allocate(1, folds), allocate(1, folds)];
        for (const [f, { top, bottom, start }] of splits.entries()) {
          const fit = fitMixture(
            { numerator: top.rest, denominator: bottom.rest },
            start,
            { ...variant, components },
            TUNING_LIMITS,
          );
          if (fit.components.length === 0) return -Infinity;
          const form = { type: 'mixture', components: fit.components } as const;
          fitted.set(0, f, sum(evaluateForm(form, top.held, true)) / top.held.cols);
          logMasses.set(0, f, normalizeExponentials(evaluateForm(form, bottom.held, true)));
        }
        return sum(fitted) / folds - Math.abs(normalizeExponentials(logMasses));
      }),
    );
  });
}

/** Adds components until two counts in a row bring nothing. */
function chooseShape(
  samples: TwoSamples,
  counts: readonly number[],
  variants: readonly Variant[],
  validation: Validation,
  random: Random,
  report: Reporter,
): Variant & MixtureShape {
  let [best, score, bestStep] = [{ ...variants[0], components: counts[0] }, -Infinity, 0];
  for (const [step, components] of counts.entries()) {
    report('cross-validating', step, counts.length);
    if (counts.length * variants.length === 1 || step > bestStep + 2) break;
    crossValidate(samples, components, variants, validation, random).forEach((likelihood, k) => {
      if (likelihood > score) [best, score, bestStep] = [{ ...variants[k], components }, likelihood, step];
    });
  }
  return best;
}

/** For samples that have been read, the numerator first. */
export function fitMixtureKLIEP(
  caller: string,
  tables: readonly [Variables, Variables],
  options: MixtureKLIEPOptions,
): MixtureKLIEPModel {
  const { standardize = true, tolerance = 1e-5, maxIterations = 500 } = options;
  const random = new Random(options.seed);
  return scope(() => {
    const samples = encodeSamples(tables, standardize ? 'unit' : 'centered', random);
    const { numerator, pooled } = samples;
    const counts = candidatesOf(options.components, () => [1, 2, 3, 4, 5]).reverse();
    const d = pooled.rows;
    const perRow = 4 * (d + Math.max(...counts)) + (options.update === 'exact' ? (d * d) / 2 : 0);
    requireMemory(
      pooled.cols * perRow + 8 * d * d,
      `${caller} on ${count(pooled.cols, 'row')}`,
      'Use fewer rows or columns',
    );
    const shape = chooseShape(
      samples,
      counts,
      variantsOf(caller, numerator, options),
      validationOf(samples, options),
      random,
      reporter(options),
    );
    const fit = fitMixture(samples, startingResponsibilities(numerator, shape.components, random), shape, {
      tolerance,
      maxIterations,
    });
    if (fit.components.length === 0) throw noOverlap(caller, 'Use a larger regularization');
    const unfinished = fit.converged
      ? []
      : [notConverged(caller, fit.iterations, 'The best pass was kept. Raise maxIterations or tolerance.')];
    return ratioModel({
      method: 'mixtureKliep',
      encoding: samples.encoding,
      form: { type: 'mixture' as const, components: fit.components },
      divergence: fit.likelihood,
      components: fit.components.length,
      ...(shape.rank === undefined ? { regularization: shape.regularization } : { rank: shape.rank }),
      diagnostics: makeDiagnostics(fit.converged, fit.iterations, [
        ...unfinished,
        ...droppedWarning(fit.stranded, 'component'),
      ]),
    });
  });
}

/**
 * Estimates a density ratio as a mixture of Gaussians, which follow correlated or flat data where round kernels cannot.
 *
 * After Yamada, "Kernel Methods and Frequency Domain Independent Component Analysis for Robust Speaker Identification".
 *
 * @example
 * const typicality = mixtureKliep({ numerator: clean, denominator: inspected }).logRatio(inspected);
 */
export function mixtureKliep(samples: RatioSamples, options?: MixtureKLIEPOptions): MixtureKLIEPModel {
  const chosen = readOptions('mixtureKliep', options, mixtureKliepRules);
  return fitMixtureKLIEP('mixtureKliep', readSamples('mixtureKliep', samples, ['numerator', 'denominator']), chosen);
}
