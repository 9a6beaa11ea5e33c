/** The estimators of this folder that `separate` offers. */
export const DEPENDENT_METHODS = {};
