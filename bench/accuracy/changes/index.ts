import type { Experiments } from '../figures.js';

export const changesExperiments: Experiments = {};
