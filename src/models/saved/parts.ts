export type PartsKinds = never;

export const PARTS_RESTORERS = {};
