export type RobustKinds = never;

export const ROBUST_RESTORERS = {};
