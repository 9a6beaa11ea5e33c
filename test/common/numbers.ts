/** A graph calls its nodes by their names where there are any, and otherwise by these numbers. */
const COLUMN_NAME = /^c(\d)$/;

/** Every number in a result, however deep. */
export function numbersIn(value) {
  if (typeof value === 'number') return [value];
  if (typeof value === 'string') return COLUMN_NAME.exec(value)?.slice(1).map(Number) ?? [];
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, member]) => (key === 'names' ? [] : numbersIn(member)));
}
