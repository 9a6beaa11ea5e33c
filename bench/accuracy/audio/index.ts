import type { Experiments } from '../figures.js';

export const audioExperiments: Experiments = {};
