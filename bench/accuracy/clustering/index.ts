import type { Experiments } from '../figures.js';

export const clusteringExperiments: Experiments = {};
