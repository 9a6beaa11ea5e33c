export const CATALOG = [];
