import type { RunOptions } from '../../../core/diagnostics.js';
import { count, MercerError } from '../../../core/errors.js';
import { range } from '../../../core/lists.js';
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
} from '../../../core/options.js';
import { type ScatterName, SCATTERS } from './scatters.js';

export const NAME = 'invariantCoordinates';

export interface InvariantOptions extends RunOptions {
  /** How many components to keep, from the greatest eigenvalue down. Default: the numerical rank. */
  readonly components?: number;
  /**
   * Two different scatters. `['t', 'huber']` resists outliers, and `['covariance', 'fobi']` is FOBI. Both put heavy
   * tails first and light tails last, and swapping the two reverses that. Default: `['t', 'huber']`.
   */
  readonly scatters?: readonly [ScatterName, ScatterName];
  /**
   * Drop the `outliers` before the scatters are fitted. The paper does not, though even a robust scatter gives each
   * of them some say. Default: true if a scatter is robust.
   */
  readonly trim?: boolean;
  /** Of the t scatter. Default: 1. */
  readonly degreesOfFreedom?: number;
  /** The share of a Gaussian's pairs that the Huber scatter gives full weight. Default: 0.9. */
  readonly huberQuantile?: number;
  /** How many others each row is paired with; `'all'` takes time as the square of the rows. Default: all up to 2,000 rows, then 20. */
  readonly pairs?: number | 'all';
  /** The most columns that each component may use: one number, or one for each. Take 10 to 20% more than you expect. */
  readonly nonzeros?: number | readonly number[];
  /** The lasso penalty λ, in place of `nonzeros`: one number, or one for each component. */
  readonly regularization?: number | readonly number[];
  /**
   * How `nonzeros` is met: at the `'last'` or the `'first'` point of the lasso's path that has so few, or by a
   * `'threshold'` on the plain components. Default: `'last'`.
   */
  readonly selection?: 'last' | 'first' | 'threshold';
  /** Whether sparsity and the graph are found on robustly standardised columns. Default: true. */
  readonly standardize?: boolean;
  /** Also find a causal `graph` among the columns. Give `nonzeros` too, or most pairs will be joined. Default: false. */
  readonly graph?: boolean;
  /** The bootstrap samples for the graph. Each costs one fit. Default: 200. */
  readonly resamples?: number;
  /** The graph keeps the edges found in at least this share of them. Default: 0.4. */
  readonly edgeShare?: number;
  /** The cap on iterations. Default: 200 for a scatter, and 500 for the sparse components. */
  readonly maxIterations?: number;
  /** Each stops once its relative change is below this. Default: 1e-6. */
  readonly tolerance?: number;
}

const scatterRule = oneOf(SCATTERS);

export const invariantRules: Rules<InvariantOptions> = {
  components: wholeNumber(1),
  scatters: {
    expects: `a pair of different names, each ${scatterRule.expects}`,
    accepts: (value) =>
      Array.isArray(value) && value.length === 2 && value[0] !== value[1] && listOf(scatterRule).accepts(value),
  },
  trim: flag,
  degreesOfFreedom: positiveNumber(1e6),
  huberQuantile: {
    expects: 'a number from 0.01 to 0.9999',
    accepts: (value) => typeof value === 'number' && value >= 0.01 && value <= 0.9999,
  },
  pairs: either(wholeNumber(1), oneOf(['all'])),
  nonzeros: either(wholeNumber(1), listOf(wholeNumber(1))),
  regularization: either(nonNegativeNumber, listOf(nonNegativeNumber)),
  selection: oneOf(['last', 'first', 'threshold']),
  standardize: flag,
  graph: flag,
  resamples: wholeNumber(1, 100_000),
  edgeShare: positiveNumber(1),
  maxIterations: wholeNumber(1),
  tolerance: positiveNumber(),
  ...runRules,
};

export function requireConsistent(
  { nonzeros, regularization, graph, components }: InvariantOptions,
  columns: number,
): void {
  if (nonzeros !== undefined && regularization !== undefined)
    throw new MercerError('invalid-option', `${NAME}: nonzeros and regularization both set the sparsity. Give one.`);
  if (graph && (components ?? columns) < columns)
    throw new MercerError(
      'invalid-option',
      `${NAME}: a graph needs a component for each column. Leave components out.`,
    );
}

export function perComponent(option: string, value: number | readonly number[], components: number): number[] {
  if (typeof value === 'number') return range(components).map(() => value);
  if (value.length === components) return Array.from(value);
  throw new MercerError(
    'invalid-option',
    `${NAME}: ${option} lists ${String(value.length)} for ${count(components, 'component')}. Give one for each, or one for all.`,
  );
}
