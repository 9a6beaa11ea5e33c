import type { Experiments } from '../figures.js';
import { digitsExperiment, plantedPartsExperiment } from './factorization.js';
import { foetalExperiment, generalizedExperiment } from './generalized.js';
import { nonnegativeExperiment } from './nonnegative.js';
import { digitSheetsExperiment, photographsExperiment, splitGaussianExperiment } from './split-gaussian.js';

export const partsExperiments: Experiments = {
  'nonnegative-ica': { run: nonnegativeExperiment },
  'planted-parts': { run: plantedPartsExperiment },
  'digit-parts': { run: digitsExperiment, needs: ['uci'] },
  'split-gaussian': { run: splitGaussianExperiment },
  'split-gaussian-digits': { run: digitSheetsExperiment, needs: ['uci'] },
  'split-gaussian-photographs': { run: photographsExperiment, needs: ['images'], onRequest: true },
  'generalized-components': { run: generalizedExperiment },
  'generalized-ecg': { run: foetalExperiment, needs: ['foetal-ecg'] },
};
