import type { Experiments } from '../figures.js';

export const ratioExperiments: Experiments = {};
