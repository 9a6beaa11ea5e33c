/** The estimators of this folder that `separate` offers. */
export const ROBUST_METHODS = {};
