import type { Experiments } from '../figures.js';
import { driftExperiment } from './drift.js';
import { kliepExperiment, ulsifExperiment } from './estimators.js';
import { outliersExperiment } from './outliers.js';
import { weightsExperiment } from './weights.js';

export const ratioExperiments: Experiments = {
  ulsif: { run: ulsifExperiment },
  kliep: { run: kliepExperiment },
  outliers: { run: outliersExperiment, needs: ['anomaly'] },
  drift: { run: driftExperiment, needs: ['uci', 'drift'] },
  weights: { run: weightsExperiment, needs: ['uci'] },
};
