import type { Experiments } from '../figures.js';
import { coverageExperiment, doublyRobustExperiment } from './doubly-robust.js';
import { weightedLogisticExperiment } from './kernel-logistic.js';
import { meanMatchingExperiment } from './mean-matching.js';
import { tsjdExperiment, weatherExperiment } from './tsjd.js';

export const shiftExperiments: Experiments = {
  'kernel-logistic': { run: weightedLogisticExperiment },
  'mean-matching': { run: meanMatchingExperiment },
  tsjd: { run: tsjdExperiment },
  'tsjd-weather': { run: weatherExperiment, needs: ['drift'], onRequest: true },
  'doubly-robust': { run: doublyRobustExperiment },
  'doubly-robust-coverage': { run: coverageExperiment },
};
