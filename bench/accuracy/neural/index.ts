import type { Experiments } from '../figures.js';
import { FASHION } from './fashion.js';
import { ablationExperiment, rotatedExperiment, syntheticExperiment } from './few-shot.js';
import { cnnExperiment, mlpExperiment, vggExperiment } from './images.js';
import { tableExperiment } from './tables.js';

const needs = [FASHION];

export const neuralExperiments: Experiments = {
  'neural-mlp': { run: mlpExperiment, needs },
  'neural-cnn': { run: cnnExperiment, needs },
  'neural-vgg': { run: vggExperiment, needs, onRequest: true },
  'neural-tables': { run: tableExperiment },
  'meta-ratio': { run: syntheticExperiment },
  'meta-images': { run: rotatedExperiment, needs },
  'meta-ablations': { run: ablationExperiment, onRequest: true },
};
