// What plain KLIEP and its mixtures share.

import type { Warning } from '../../core/diagnostics.js';
import { count, MercerError } from '../../core/errors.js';
import { oneOf, positiveNumber, type Rules, wholeNumber } from '../../core/options.js';
import type { TwoSamples } from '../points.js';

export interface LikelihoodOptions {
  /** For the likelihood cross-validation. Default: 5. */
  readonly folds?: number;
  /**
   * Which samples lose rows to a fold. The paper holds out the `'numerator'` alone, which rewards a fit that hides
   * between the denominator's rows. Default: `'both'`.
   */
  readonly holdOut?: 'both' | 'numerator';
  readonly tolerance?: number;
  readonly maxIterations?: number;
}

export const likelihoodRules: Rules<LikelihoodOptions> = {
  folds: wholeNumber(2, 100),
  holdOut: oneOf(['both', 'numerator']),
  tolerance: positiveNumber(),
  maxIterations: wholeNumber(1),
};

export interface Validation {
  readonly folds: number;
  readonly both: boolean;
}

export function validationOf(
  { numerator, denominator }: TwoSamples,
  { folds = 5, holdOut = 'both' }: LikelihoodOptions,
): Validation {
  const both = holdOut === 'both';
  return { folds: Math.min(folds, numerator.cols, both ? denominator.cols : folds), both };
}

export function noOverlap(caller: string, cure: string): MercerError {
  return new MercerError(
    'degenerate-data',
    `${caller}: the samples do not overlap, so their ratio has no bound. ${cure}, or compare them with detectDrift.`,
  );
}

export function droppedWarning(dropped: number, noun: string): Warning[] {
  if (dropped === 0) return [];
  const message = `${count(dropped, noun)} had no denominator rows near, and had to be left out. The ratio is too low there; check that the samples overlap.`;
  return [{ code: 'poor-overlap', message }];
}
