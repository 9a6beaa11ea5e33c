// The multiplicative rule of projective NMF, X ≈ X·Pᵀ·P, from chapter 6 of Yuan's thesis.

import type { Block } from '../../../../bindings/block.js';
import { clamp } from '../../../../bindings/entrywise.js';
import { multiply, multiplyByOwnTranspose } from '../../../../bindings/products.js';
import { addScaled, dot, scale, shiftScale, sum } from '../../../../bindings/vector.js';
import { allocate, clone, scope } from '../../../../bindings/workspace.js';
import {
  type Divergence,
  divergencePass,
  type FitSums,
  isEuclidean,
  lossFromSums,
  type Sides,
} from '../../../models/factorization/divergence.js';
import { FLOOR, multiplyByPower, ratioOf, type Scheme } from '../../../models/factorization/iterate.js';
import { type DenseObservations, isDense, type Observations } from '../../../models/factorization/observations.js';

/** The loss as a function of the parts. */
export interface ProjectiveLoss {
  readonly divergence: Divergence;
  /** The two sides of the gradient in P, and the sums of the fit. */
  readonly evaluate: (parts: Block) => Sides & FitSums;
  readonly lossOf: (sums: FitSums) => number;
}

export interface Penalty {
  readonly weight: number;
  /** ΣP, or ½‖P‖². */
  readonly form: 'l1' | 'l2';
}

export function penaltyOn(parts: Block, { weight, form }: Penalty): number {
  return weight * (form === 'l1' ? sum(parts) : dot(parts, parts) / 2);
}

function euclideanLoss(data: Observations, divergence: Divergence, withGram: boolean): ProjectiveLoss {
  const gram = withGram && isDense(data) ? multiplyByOwnTranspose(data.x.T) : undefined;
  return {
    divergence,
    evaluate(parts) {
      const pull = gram ? multiply(parts, gram) : data.timesCodes(data.timesParts(parts));
      const [energies, overlaps] = [multiply(pull, parts.T), multiplyByOwnTranspose(parts)];
      const denominator = multiply(overlaps, pull, { into: multiply(energies, parts), beta: 1 });
      const cross = dot(pull, parts);
      return { numerator: scale(pull, 2), denominator, cross, own: dot(energies, overlaps), logs: 0 };
    },
    lossOf: ({ cross, own }) => (data.energy + own) / 2 - cross,
  };
}

export function entrywiseLoss(data: DenseObservations, divergence: Divergence): ProjectiveLoss {
  return {
    divergence,
    evaluate(parts) {
      const { inCodes, inParts, ...sums } = divergencePass(data, divergence, data.timesParts(parts), parts, {
        codes: true,
        parts: true,
        loss: true,
      });
      // The parts enter twice, since the codes are P·Xᵀ.
      const whole = (side: keyof Sides): Block => addScaled(inParts[side], 1, data.timesCodes(inCodes[side]));
      return { numerator: whole('numerator'), denominator: whole('denominator'), ...sums };
    },
    lossOf: lossFromSums(data, divergence),
  };
}

/** @param withGram Form XᵀX once, after which a Euclidean step costs nothing for each row. */
export function projectiveLoss(data: Observations, divergence: Divergence, withGram: boolean): ProjectiveLoss {
  return isDense(data) && !isEuclidean(divergence)
    ? entrywiseLoss(data, divergence)
    : euclideanLoss(data, divergence, withGram);
}

/** The factor λ on the fit that gives the least loss, and the sums of λ times the fit. */
export function bestScale(
  { family, power }: Divergence,
  { cross, own, logs }: FitSums,
): { lambda: number; sums: FitSums } {
  const lambda = (cross / own) ** (family === 'alpha' ? 1 / power : 1);
  const both = own * lambda ** (family === 'alpha' ? 1 : power);
  return { lambda, sums: { cross: both, own: both, logs: logs + cross * Math.log(lambda) } };
}

/** The fast exponent needs the step on the scale. The safe one minimises a bound on the loss. */
function exponentOf({ family, power }: Divergence, safe: boolean): number {
  if (family === 'kompass') return safe ? 1 / Math.max(2 * power, 4 - 2 * power) : 1;
  if (!safe) return 1 / power;
  return power < 0 ? 1 / (2 * power - 2) : 1 / (2 * Math.max(1, power));
}

export function projectiveScheme(
  { divergence, evaluate, lossOf }: ProjectiveLoss,
  parts: Block,
  { weight, form }: Penalty,
): Scheme {
  const ratio = allocate(parts.rows, parts.cols);
  const rescale = (): number => {
    const at = evaluate(parts);
    const { lambda, sums } = bestScale(divergence, at);
    clamp(scale(parts, Math.sqrt(lambda)), FLOOR);
    // The new scale changes every ratio by one factor, so the next step needs no pass of its own.
    shiftScale(ratioOf(at), 0, at.own / at.cross, ratio);
    return lossOf(sums);
  };
  const penalize = (): number => {
    const at = evaluate(parts);
    if (form === 'l1') shiftScale(at.denominator, weight, 1);
    else addScaled(at.denominator, weight, parts);
    ratio.assign(ratioOf(at));
    return lossOf(at) + penaltyOn(parts, { weight, form });
  };
  scope(rescale);
  if (weight > 0) scope(penalize);
  return {
    state: [parts, ratio],
    momentum: 'multiplicative',
    step(push, care) {
      push(multiplyByPower(parts, clone(ratio), exponentOf(divergence, care === 'safe' || weight > 0), care));
      return weight > 0 ? penalize() : rescale();
    },
  };
}
