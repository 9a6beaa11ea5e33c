import { MercerError } from '../../../core/errors.js';
import {
  either,
  listOf,
  nonNegativeNumber,
  oneOf,
  positiveNumber,
  type Rule,
  type Rules,
  wholeNumber,
} from '../../../core/options.js';
import { clustersRule, type NodeOptions, nodeRules } from '../nodes.js';

export interface MaximumVolumeOptions extends NodeOptions {
  /** More than two are found by splitting again, each time where the normalised cut is least. Default: 2. */
  readonly clusters?: number;
  /** `'soft'` labels by SQP, or `'hard'` labels by a semidefinite programme. Default: `'soft'`. */
  readonly method?: 'soft' | 'hard';
  /**
   * For soft labels, a `'dense'` decomposition (the default up to 500 rows) or `'matrix-free'` iterations. For hard
   * labels, `'low-rank'` (up to 1,000 rows) or `'admm'` (up to 200). Default: the first, and the second if that fails.
   */
  readonly solver?: 'dense' | 'matrix-free' | 'low-rank' | 'admm';
  /** With `'precomputed'`, X is a symmetric matrix, dense or sparse. Default: `'local'`, or with a bandwidth `'gaussian'`. */
  readonly similarity?: 'gaussian' | 'local' | 'cosine' | 'precomputed';
  /**
   * Which rows are linked: `'all'` pairs, those where `'either'` is a neighbour of the other, or `'mutual'` neighbours.
   * Default: `'all'` up to 500 rows; `'either'` beyond that, and for the cosine.
   */
  readonly links?: 'all' | 'either' | 'mutual';
  /** The Gaussian's σ, or a list to choose from. With it, `standardize` is false by default. */
  readonly bandwidth?: number | readonly number[];
  /** The same, in multiples of the mean distance between rows. Default: 4, 2, 1, 0.5, 0.25, 0.1. */
  readonly relativeBandwidth?: number | readonly number[];
  /**
   * How many neighbours are linked, and which of them sets a local scale; or a list to choose from. Default: 3 to 8;
   * in a sparse graph of over 500 rows 7, 10 and 15; for a Gaussian 10.
   */
  readonly neighbours?: number | readonly number[];
  /**
   * Q for soft labels, from the similarities W: the `'normalized'` or `'unnormalized'` Laplacian plus I/n, or the
   * `'complement'` nI − W. Hard labels use W + I/n. With `'given'`, a precomputed X is Q itself. Default: `'normalized'`.
   */
  readonly quadratic?: 'normalized' | 'unnormalized' | 'complement' | 'given';
  /** γ, the weight of the volume term. Default: 0.01 for soft labels, 0.001 for hard ones. */
  readonly regularization?: number;
  /** Bounds the sum of the soft responses (default: 1/n), or the gap between hard clusters' sizes (default: 1). */
  readonly balance?: number;
  /** C, the weight of the hinge loss of hard labels. Default: 1. */
  readonly cost?: number;
  /** How hard labels are read off: from the top `'eigenvector'`, or the best `'random'` cut. Default: the first. */
  readonly rounding?: 'eigenvector' | 'random';
  /** Default: 100 for soft labels, 2,000 for `'low-rank'`, 3,000 for `'admm'`. */
  readonly maxIterations?: number;
  /** Default: 1e-6 for soft labels, 1e-4 for hard ones. */
  readonly tolerance?: number;
}

const moderate: Rule = {
  expects: 'a number from 1e-12 to 1e12',
  accepts: (value) => typeof value === 'number' && value >= 1e-12 && value <= 1e12,
};
const oneOrList = (rule: Rule): Rule => either(rule, listOf(rule));

export const maximumVolumeRules: Rules<MaximumVolumeOptions> = {
  clusters: clustersRule,
  method: oneOf(['soft', 'hard']),
  solver: oneOf(['dense', 'matrix-free', 'low-rank', 'admm']),
  similarity: oneOf(['gaussian', 'local', 'cosine', 'precomputed']),
  links: oneOf(['all', 'either', 'mutual']),
  bandwidth: oneOrList(positiveNumber()),
  relativeBandwidth: oneOrList(moderate),
  neighbours: oneOrList(wholeNumber(1)),
  quadratic: oneOf(['normalized', 'unnormalized', 'complement', 'given']),
  regularization: moderate,
  balance: nonNegativeNumber,
  cost: moderate,
  rounding: oneOf(['eigenvector', 'random']),
  maxIterations: wholeNumber(1),
  tolerance: positiveNumber(),
  ...nodeRules,
};

/** Refuses options that contradict each other, and fills in the method that they imply. */
export function settleMethod(caller: string, options: MaximumVolumeOptions): 'soft' | 'hard' {
  const { solver, similarity, quadratic, clusters = 2 } = options;
  const implied = solver === 'low-rank' || solver === 'admm' ? 'hard' : 'soft';
  const { method = implied } = options;
  const refuse = (problem: string): never => {
    throw new MercerError('invalid-option', `${caller}: ${problem}.`);
  };
  const forbid = (names: readonly (keyof MaximumVolumeOptions)[], setting: string): void => {
    const name = names.find((option) => options[option] !== undefined);
    if (name !== undefined) refuse(`${name} has no use with ${setting}. Leave it out`);
  };
  if (solver !== undefined && method !== implied)
    refuse(`the solver '${solver}' is for ${implied} labels. Leave method out`);
  if (method === 'soft') forbid(['cost', 'rounding'], 'soft labels');
  if (method === 'hard' && quadratic !== 'given') forbid(['quadratic'], 'hard labels');
  if (options.bandwidth !== undefined) forbid(['relativeBandwidth'], 'a bandwidth');
  if ((similarity ?? 'gaussian') !== 'gaussian')
    forbid(['bandwidth', 'relativeBandwidth'], `the similarity '${String(similarity)}'`);
  if (similarity === 'precomputed') forbid(['links', 'neighbours', 'standardize', 'maxRows'], 'a precomputed matrix');
  if (quadratic === 'given' && similarity !== 'precomputed')
    refuse("quadratic 'given' needs similarity 'precomputed'. Pass both");
  if (quadratic === 'given' && clusters > 2)
    refuse('a given Q can be split only in two. Pass the similarities for more clusters');
  return method;
}
