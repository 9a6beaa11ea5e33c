import { fitNoiseless } from './generalized/noiseless.js';
import { nonnegativeICA } from './nonnegative-ica/index.js';
import { splitGaussianICA } from './split-gaussian/index.js';

/** The estimators of this folder that `separate` offers. */
export const PARTS_METHODS = { nonnegativeICA, splitGaussianICA, generalizedComponents: fitNoiseless };
