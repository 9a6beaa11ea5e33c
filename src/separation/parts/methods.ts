/** The estimators of this folder that `separate` offers. */
export const PARTS_METHODS = {};
