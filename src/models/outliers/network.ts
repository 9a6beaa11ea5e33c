// Scores rows by a neural ratio. The scorer carries the ratio's own method, so that the forward pass is bundled only
// with `neuralRatio` or `loadModel`.

import type { StoredNetwork } from '../../neural/stored.js';
import { frozenModel } from '../frozen.js';
import type { NeuralRatio } from '../neural/neural-ratio.js';

/** The score is minus the log of the ratio of clean rows to inspected ones. */
export interface NetworkScorer extends Pick<NeuralRatio, 'logRatio'> {
  readonly type: 'network';
  readonly network: StoredNetwork;
}

export function networkScorer({ network, logRatio }: NeuralRatio): NetworkScorer {
  return frozenModel({ type: 'network' as const, network }, { logRatio });
}
