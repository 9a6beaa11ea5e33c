import { MercerError } from '../../../core/errors.js';
import { oneOf, positiveNumber, type Rules } from '../../../core/options.js';
import { type ICAOptions, icaRules } from '../../ica.js';

export const NAME = 'generalizedComponents';

export interface GeneralizedOptions extends ICAOptions {
  /** `'noiseless'` (the default) gives a linear separation. `'variational'` also fits Gaussian noise in each column. */
  readonly method?: 'noiseless' | 'variational';
  /**
   * Whether principal directions, and the noise that is equal in all columns, are those of standardised columns.
   * Default: true.
   */
  readonly standardize?: boolean;
  /** The least and the most degrees of freedom that a source may have. Equal values fix them. Default: [2.5, 1000]. */
  readonly degreesOfFreedom?: readonly [number, number];
  /** A component with at least this many degrees of freedom counts as Gaussian. Default: 4 + √(rows/24). */
  readonly gaussianFrom?: number;
  /** Variational: sources of `'unit-variance'` (the default), or of `'unit-scale'`, which may have infinite variance. */
  readonly prior?: 'unit-variance' | 'unit-scale';
  /** Variational: a `'full'` covariance for each row's sources (the default), or a cheaper `'factorized'` one. */
  readonly posterior?: 'full' | 'factorized';
  /** Variational: start from the `'noiseless'` fit (the default), or as in the paper from a small `'random'` mixing. */
  readonly initial?: 'noiseless' | 'random';
  /** Variational: the five updates of a sweep in a `'fixed'` order (the default), or as in the paper in a `'random'` one. */
  readonly order?: 'fixed' | 'random';
}

const degreesRule = positiveNumber(1e8);

export const generalizedRules: Rules<GeneralizedOptions> = {
  ...icaRules,
  method: oneOf(['noiseless', 'variational']),
  degreesOfFreedom: {
    expects: 'a pair [least, most] of numbers from 0.1 to 1e8',
    accepts: (value) =>
      Array.isArray(value) &&
      value.length === 2 &&
      value.every((end) => degreesRule.accepts(end)) &&
      value[0] >= 0.1 &&
      value[0] <= value[1],
  },
  gaussianFrom: positiveNumber(),
  prior: oneOf(['unit-variance', 'unit-scale']),
  posterior: oneOf(['full', 'factorized']),
  initial: oneOf(['noiseless', 'random']),
  order: oneOf(['fixed', 'random']),
};

export function degreeRange({ degreesOfFreedom = [2.5, 1000] }: GeneralizedOptions): readonly [number, number] {
  return degreesOfFreedom;
}

export function requireConsistent(options: GeneralizedOptions): void {
  const refuse = (problem: string): never => {
    throw new MercerError('invalid-option', `${NAME}: ${problem}`);
  };
  if (options.method !== 'variational') {
    const stray = (['prior', 'posterior', 'initial', 'order'] as const).find((name) => options[name] !== undefined);
    if (stray) refuse(`${stray} belongs to the fit with noise. Add method: 'variational', or leave it out.`);
  } else if (options.prior !== 'unit-scale' && degreeRange(options)[0] <= 2) {
    refuse(
      "a source with at most 2 degrees of freedom has no variance. Raise degreesOfFreedom, or add prior: 'unit-scale'.",
    );
  } else if (options.start !== undefined && options.initial === 'random') {
    refuse("start and initial: 'random' are two starts. Leave one out.");
  }
}
