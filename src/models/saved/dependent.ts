export type DependentKinds = never;

export const DEPENDENT_RESTORERS = {};
