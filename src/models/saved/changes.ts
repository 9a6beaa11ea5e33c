export type ChangesKinds = never;

export const CHANGES_RESTORERS = {};
