import type { Experiments } from '../figures.js';

export const robustExperiments: Experiments = {};
