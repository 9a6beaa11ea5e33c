export type ClassificationKinds = never;

export const CLASSIFICATION_RESTORERS = {};
