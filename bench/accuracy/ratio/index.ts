import type { Experiments } from '../figures.js';
import { kliepExperiment, ulsifExperiment } from './estimators.js';

export const ratioExperiments: Experiments = {
  ulsif: { run: ulsifExperiment },
  kliep: { run: kliepExperiment },
};
