export type ShiftKinds = never;

export const SHIFT_RESTORERS = {};
