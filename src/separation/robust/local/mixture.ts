// The baseline of local PCA: a Gaussian mixture with a given number of parts, by EM (Mollah's thesis, section 5.3).

import type { Block } from '../../../../bindings/block.js';
import { symmetricEigen } from '../../../../bindings/factorizations.js';
import { multiply } from '../../../../bindings/products.js';
import { gatherRows, scale, softmaxColumns, sum } from '../../../../bindings/vector.js';
import { allocate, identity, scope } from '../../../../bindings/workspace.js';
import { range, sumOver } from '../../../core/lists.js';
import { Matrix } from '../../../core/matrix.js';
import type { Random } from '../../../core/random.js';
import { logWeights, type Weighting } from '../../../models/local/weighting.js';
import { deviations } from '../../../numerics/gaussians.js';
import { orientRows } from '../../../numerics/orthogonal.js';
import { weightedProducts } from '../../../numerics/weighted.js';
import { subspaceWeighting } from '../subspace.js';
import { columnOf } from './extract.js';

/** Added to every variance, in squared units of the neighbourhood. */
const RIDGE = 1e-6;
const STARTS = 4;

export interface MixturePart {
  readonly centre: Float64Array;
  /** In rows, the strongest first. */
  readonly axes: Matrix;
  readonly variances: Float64Array;
  readonly share: number;
}

interface MixtureSettings {
  readonly maxIterations: number;
  /** On the gain in the mean log-likelihood. */
  readonly tolerance: number;
  readonly onIteration: (iterations: number) => void;
}

export interface Mixture {
  readonly parts: readonly MixturePart[];
  readonly logLikelihood: number;
  readonly converged: boolean;
  readonly iterations: number;
}

/** The part's share times its density. */
export function partWeighting({ centre, axes, variances, share }: MixturePart): Weighting {
  const logVolume = sumOver(axes.rows, (k) => Math.log(2 * Math.PI * variances[k])) / 2;
  return {
    ...subspaceWeighting({ anchor: centre, centre, axes }, 0, 1, 0),
    factors: variances.map((variance) => 1 / variance),
    offset: Math.log(share) - logVolume,
  };
}

/** Spoils the responsibilities. A part that has lost all its rows stays where it was. */
function updatedPart(old: MixturePart, points: Block, responsibilities: Block): MixturePart {
  const total = sum(responsibilities);
  if (total < 1e-9) return { ...old, share: 1e-9 / points.cols };
  const shares = scale(responsibilities, 1 / total);
  const centre = multiply(shares, points.T).read();
  const { values, vectors } = symmetricEigen(weightedProducts(deviations(points, centre), shares));
  const axes = gatherRows(vectors, range(points.rows).reverse());
  orientRows(axes);
  return {
    centre,
    axes: new Matrix(axes.rows, axes.cols, axes.read()),
    variances: values.reverse().map((value) => Math.max(0, value) + RIDGE),
    share: total / points.cols,
  };
}

function maximize(points: Block, start: readonly MixturePart[], settings: MixtureSettings): Mixture {
  const scores = allocate(start.length, points.cols);
  let [parts, before] = [start, -Infinity];
  for (let iterations = 0; ; iterations++) {
    parts.forEach((part, k) => logWeights(partWeighting(part), points, scores.row(k)));
    const logLikelihood = scope(() => sum(softmaxColumns(scores))) / points.cols;
    const converged = logLikelihood - before < settings.tolerance;
    if (converged || iterations === settings.maxIterations) return { parts, logLikelihood, converged, iterations };
    parts = parts.map((part, k) => scope(() => updatedPart(part, points, scores.row(k))));
    before = logLikelihood;
    settings.onIteration(iterations + 1);
  }
}

/** The likeliest of a few runs, each from random rows as centres and the identity as covariance. */
export function fitGaussianMixture(points: Block, size: number, settings: MixtureSettings, random: Random): Mixture {
  const axes = new Matrix(points.rows, points.rows, identity(points.rows).read());
  const variances = new Float64Array(points.rows).fill(1);
  const runs = range(STARTS).map(() => {
    const rows = random.permutation(points.cols).slice(0, size);
    const start = rows.map((t) => ({ centre: columnOf(points, t), axes, variances, share: 1 / size }));
    return scope(() => maximize(points, start, settings));
  });
  return runs.reduce((best, run) => (run.logLikelihood > best.logLikelihood ? run : best));
}
