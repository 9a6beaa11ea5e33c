import type { Experiments } from '../figures.js';

export const partsExperiments: Experiments = {};
