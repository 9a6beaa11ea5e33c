import type { Experiments } from '../figures.js';

export const shiftExperiments: Experiments = {};
