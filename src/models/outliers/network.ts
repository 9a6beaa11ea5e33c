// Scores rows by a neural ratio. The scorer brings the ratio's own method, so that the forward pass is bundled only
// with `neuralRatio` or `loadModel`.

import type { StoredNetwork } from '../../neural/stored.js';
import type { NeuralRatio } from '../neural/neural-ratio.js';

/** The score is minus the log of the ratio of clean rows to inspected ones. */
export interface StoredNetworkScorer {
  readonly type: 'network';
  readonly network: StoredNetwork;
}

export type NetworkScorer = StoredNetworkScorer & Pick<NeuralRatio, 'logRatio'>;

export function networkScorer({ network, logRatio }: NeuralRatio): NetworkScorer {
  return { type: 'network', network, logRatio };
}

/** A model's fields are data alone, so that it can be saved and cloned. */
export function withoutMethod({ type, network }: NetworkScorer): StoredNetworkScorer {
  return Object.freeze({ type, network });
}
