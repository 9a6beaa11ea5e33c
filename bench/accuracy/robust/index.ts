import type { Experiments } from '../figures.js';
import { invariantExperiment, invariantGraphExperiment, sparseInvariantExperiment } from './invariant.js';
import { localICAExperiment, localPCAExperiment, robustPCAExperiment } from './local.js';
import { betaWhiteningExperiment, junkRowsExperiment, robustICAExperiment } from './whitening.js';

export const robustExperiments: Experiments = {
  'beta-whitening': { run: betaWhiteningExperiment },
  'robust-ica': { run: robustICAExperiment },
  'junk-rows': { run: junkRowsExperiment },
  'robust-pca': { run: robustPCAExperiment },
  'local-pca': { run: localPCAExperiment },
  'local-ica': { run: localICAExperiment },
  invariant: { run: invariantExperiment },
  'invariant-sparse': { run: sparseInvariantExperiment },
  'invariant-graph': { run: invariantGraphExperiment },
};
