import type { Experiments } from '../figures.js';

export const classificationExperiments: Experiments = {};
