// Turns the scores of the graph and of a plain kernel fit into probabilities.

import type { Block } from '../../../bindings/block.js';
import { columnDots } from '../../../bindings/entrywise.js';
import { addScaled, elementary, scale, shiftScale, softmaxColumns, sum } from '../../../bindings/vector.js';
import { clone, scope } from '../../../bindings/workspace.js';
import { sumOf, sumOver } from '../../core/lists.js';

/** Both are classes × rows, each of about unit size. */
export interface Opinions {
  readonly graph: Block;
  readonly kernel: Block;
}

export interface Blend {
  readonly kernelShare: number;
  readonly sharpness: number;
}

const SHARES = [0.01, 0.03, 0.07, 0.15, 0.3, 0.5, 0.7, 0.85, 0.95];
const SHARPNESSES = [0.25, 0.5, 1, 1.4, 2, 2.8, 4, 5.6, 8, 11, 16, 32];

/** The prior is Gaussian about this, in the logit of the share and the logarithm of the sharpness. */
const PRIOR: Blend = { kernelShare: 0.15, sharpness: 4 };
const SHARE_DEVIATION = 1.5;

/** About this share of the labels is taken to be wrong, so that one cannot flatten every probability. */
const MISLABELLED = 0.04;

const logit = (share: number): number => Math.log(share / (1 - share));

export function logitsOf({ graph, kernel }: Opinions, { kernelShare, sharpness }: Blend, priors: Float64Array): Block {
  const logits = addScaled(scale(clone(graph), sharpness * (1 - kernelShare)), sharpness * kernelShare, kernel);
  priors.forEach((prior, k) => shiftScale(logits.row(k), Math.log(prior), 1));
  return logits;
}

/**
 * The posterior mean of the blend, given held-out opinions of labelled rows and their `indicators`. A handful of labels
 * leaves it near the prior, which favours the graph; many decide it.
 */
export function chooseBlend(heldOut: Opinions, indicators: Block, priors: Float64Array): Blend {
  const blends = SHARES.flatMap((kernelShare) => SHARPNESSES.map((sharpness) => ({ kernelShare, sharpness })));
  const logPosteriors = blends.map((blend) =>
    scope(() => {
      const probabilities = logitsOf(heldOut, blend, priors);
      softmaxColumns(probabilities);
      const likelihood = sum(
        elementary('log', shiftScale(columnDots(probabilities, indicators), MISLABELLED / priors.length, 1)),
      );
      return (
        likelihood -
        ((logit(blend.kernelShare) - logit(PRIOR.kernelShare)) / SHARE_DEVIATION) ** 2 / 2 -
        Math.log(blend.sharpness / PRIOR.sharpness) ** 2 / 2
      );
    }),
  );
  const peak = Math.max(...logPosteriors);
  const weights = logPosteriors.map((value) => Math.exp(value - peak));
  const meanOf = (value: (blend: Blend) => number): number =>
    sumOver(blends.length, (k) => weights[k] * value(blends[k])) / sumOf(weights);
  return {
    kernelShare: 1 / (1 + Math.exp(-meanOf(({ kernelShare }) => logit(kernelShare)))),
    sharpness: Math.exp(meanOf(({ sharpness }) => Math.log(sharpness))),
  };
}
