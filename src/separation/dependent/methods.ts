import { nonGaussianComponents } from './ngca/index.js';
import { treeComponents } from './tree/index.js';

/** The estimators of this folder that `separate` offers. */
export const DEPENDENT_METHODS = { treeComponents, nonGaussianComponents };
