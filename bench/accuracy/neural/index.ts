import type { Experiments } from '../figures.js';

export const neuralExperiments: Experiments = {};
