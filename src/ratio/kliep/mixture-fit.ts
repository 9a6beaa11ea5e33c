// GM-KLIEP and PM-KLIEP for one choice of their settings.

import type { Block } from '../../../bindings/block.js';
import { clamp, normalizeExponentials } from '../../../bindings/entrywise.js';
import { gramTile } from '../../../bindings/gram.js';
import { rowSums, scale, softmaxColumns, sum } from '../../../bindings/vector.js';
import { allocate, clone, loadVector, scope } from '../../../bindings/workspace.js';
import { range, sumOf } from '../../core/lists.js';
import type { Random } from '../../core/random.js';
import { logTerms, type WeightedGaussian } from '../../models/ratio/forms.js';
import { type Gaussian, logDensity } from '../../numerics/gaussians.js';
import { kMeans } from '../../numerics/k-means.js';
import type { TwoSamples } from '../points.js';
import { principalGaussian, stepLowRank, weightedGaussian } from './components.js';
import { matchMoments } from './exact-step.js';
import type { Limits, Outcome } from './solvers.js';

/** A component with less than this many of the numerator's rows is dropped. */
const LEAST_ROWS = 0.5;
/** So is one whose log density over the denominator is this far below that over its own rows. */
const GREATEST_LOG_RATIO = 70;

export interface MixtureShape {
  readonly components: number;
  /** Added to a full covariance, or the least noise of a low-rank one. */
  readonly ridge: number;
  /** For probabilistic PCA. */
  readonly rank?: number | undefined;
  readonly exact: boolean;
}

export interface MixtureFit extends Outcome {
  /** None, if the samples do not overlap. */
  readonly components: readonly WeightedGaussian[];
  /** J: the mean log ratio over the numerator. */
  readonly likelihood: number;
  /** How many components had no denominator rows near. */
  readonly stranded: number;
}

/** Components × points: 1 where k-means puts a point. */
export function startingResponsibilities(points: Block, components: number, random: Random): Block {
  return gramTile({ kind: 'delta' }, loadVector(range(components)), kMeans(points, components, random).labels);
}

function update(
  old: Gaussian | undefined,
  shares: Block,
  { numerator, denominator }: TwoSamples,
  { ridge, rank, exact }: MixtureShape,
): Gaussian {
  if (old && 'loadings' in old) return stepLowRank(old, numerator, shares, ridge);
  const moments = weightedGaussian(numerator, shares, rank === undefined ? ridge : 0);
  if (rank !== undefined) return principalGaussian(moments, rank, ridge);
  return exact ? matchMoments(moments, denominator) : moments;
}

/** The weights give the ratio mean 1 over the denominator. */
function maximize(
  old: readonly Gaussian[],
  responsibilities: Block,
  samples: TwoSamples,
  shape: MixtureShape,
): Pick<MixtureFit, 'components' | 'stranded'> {
  const { numerator, denominator } = samples;
  const sizes = rowSums(responsibilities);
  const live = range(sizes.length).filter((k) => sizes[k] >= LEAST_ROWS);
  const kept = live.flatMap((k) =>
    scope(() => {
      const gaussian = update(
        old.at(k),
        scale(clamp(clone(responsibilities.row(k)), 1e-100), 1 / sizes[k]),
        samples,
        shape,
      );
      const logMass = normalizeExponentials(
        clamp(logDensity(gaussian, denominator, allocate(1, denominator.cols)), -1e300),
      );
      const peak = logDensity(gaussian, allocate(numerator.rows, 1).write(gaussian.mean), allocate(1, 1)).get(0, 0);
      // A Gaussian's own rows lie d/2 below its peak, on average.
      return peak - numerator.rows / 2 - logMass < GREATEST_LOG_RATIO ? [{ gaussian, logMass, size: sizes[k] }] : [];
    }),
  );
  const total = sumOf(kept.map(({ size }) => size));
  return {
    components: kept.map(({ gaussian, logMass, size }) => ({
      ...gaussian,
      logWeight: Math.log(size / total) - logMass,
    })),
    stranded: live.length - kept.length,
  };
}

/**
 * The printed update does not always raise J. A pass may even raise it by straying from the numerator, so the fit is
 * the one where J settles; only if it never does is the best pass kept.
 */
export function fitMixture(
  samples: TwoSamples,
  start: Block,
  shape: MixtureShape,
  { tolerance, maxIterations }: Limits,
): MixtureFit {
  return scope(() => {
    const responsibilities = clone(start);
    let last: MixtureFit = { components: [], likelihood: -Infinity, stranded: 0, converged: false, iterations: 0 };
    let best = last;
    for (let iterations = 1; iterations <= maxIterations; iterations++) {
      const { components, stranded } = maximize(
        last.components,
        responsibilities.rowRange(0, last.components.length || start.rows),
        samples,
        shape,
      );
      if (components.length === 0) return best;
      const likelihood = scope(() => {
        const terms = logTerms(components, samples.numerator);
        const logRatios = softmaxColumns(terms);
        responsibilities.rowRange(0, terms.rows).assign(terms);
        return sum(logRatios) / terms.cols;
      });
      last = {
        components,
        likelihood,
        stranded: last.stranded + stranded,
        converged: Math.abs(likelihood - last.likelihood) < tolerance,
        iterations,
      };
      if (last.converged) return last;
      if (likelihood > best.likelihood) best = last;
    }
    return { ...best, iterations: maxIterations };
  });
}
