import type { RunOptions } from '../../core/diagnostics.js';
import {
  either,
  flag,
  listOf,
  nonNegativeNumber,
  oneOf,
  positiveNumber,
  type Rules,
  runRules,
  wholeNumber,
} from '../../core/options.js';
import { type KernelFunction, kernelRule } from '../../numerics/kernel/kernels.js';

export interface SmirOptions extends RunOptions {
  /** `'plain'` is the unnormalised model that the paper rejects. Default: `'exact'` up to 600 rows, else `'low-rank'`. */
  readonly method?: 'exact' | 'low-rank' | 'plain';
  /** How many rows carry a kernel in the low-rank form. Default: 300. */
  readonly centres?: number;
  /** It must never be negative. Default: `'gaussian'`. */
  readonly kernel?: 'gaussian' | 'laplacian' | 'cauchy' | KernelFunction;
  /** The kernel's width, or several to choose from. Default: 1/15 to 1 times the median distance. */
  readonly bandwidth?: number | readonly number[];
  /** γ, the weight of the information in all rows, or several to choose from. Default: 1e-7 to 1e3. */
  readonly informationWeight?: number | readonly number[];
  /** ε, the ridge beyond the least that keeps the problem convex, or several to choose from. Default: 1e-10 to 1e-2. */
  readonly regularization?: number | readonly number[];
  /** The paper's rule is `'two-fold'`. `'none'` has one default for each setting, not a grid. Default: `'leave-one-out'`. */
  readonly selection?: 'leave-one-out' | 'two-fold' | 'none';
  /** The classes' shares of all rows: as among the labels, equal, or given in the classes' order. `'none'` leaves the scores unscaled. Default: `'labelled'`. */
  readonly priors?: 'labelled' | 'uniform' | 'none' | readonly number[];
  /** Whether numeric columns are brought to mean 0 and variance 1. Default: true, unless a bandwidth is given. */
  readonly standardize?: boolean;
}

export const smirRules: Rules<SmirOptions> = {
  ...runRules,
  method: oneOf(['exact', 'low-rank', 'plain']),
  centres: wholeNumber(1),
  kernel: kernelRule(['gaussian', 'laplacian', 'cauchy']),
  bandwidth: either(positiveNumber(), listOf(positiveNumber())),
  informationWeight: either(nonNegativeNumber, listOf(nonNegativeNumber)),
  regularization: either(positiveNumber(), listOf(positiveNumber())),
  selection: oneOf(['leave-one-out', 'two-fold', 'none']),
  priors: either(oneOf(['labelled', 'uniform', 'none']), listOf(positiveNumber(1e100))),
  standardize: flag,
};
