import type { Experiments } from '../figures.js';

export const dependentExperiments: Experiments = {};
