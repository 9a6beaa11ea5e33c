// The class lives in `bindings/`, the lowest layer that throws it.
export { type ErrorCode, MercerError } from '../../bindings/errors.js';

const LONGEST_QUOTE = 40;

/** Users' text as it may stand in a one-line message: quoted, cut short, and with control characters escaped. */
export function quote(text: string): string {
  const quoted = JSON.stringify(text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text);
  return escapeControls(quoted);
}

/** Spells out the characters that a terminal would act on, or that would reorder the text around them. */
export function escapeControls(text: string): string {
  return text.replace(
    /[\p{Cc}\u2028-\u202e\u2066-\u2069]/gu,
    (control) => `\\u${control.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

/** A short description of any value, for a message that says what was received. */
export function describeValue(value: unknown): string {
  if (typeof value === 'string') return `the text ${quote(value)}`;
  if (typeof value === 'function') return 'a function';
  if (Array.isArray(value)) return `an array of ${String(value.length)}`;
  if (typeof value === 'object' && value !== null) return value instanceof Date ? 'a Date' : 'an object';
  return String(value);
}

/** "1 row", "2 rows". */
export function count(amount: number, noun: string): string {
  // Not toLocaleString, whose first call loads locale data for as long as a small fit takes.
  return `${String(amount).replace(/(?<=^\d+)(?=(\d{3})+$)/g, ',')} ${noun}${amount === 1 ? '' : 's'}`;
}

/** "8 × 5000". */
export function shapeOf({ rows, cols }: { readonly rows: number; readonly cols: number }): string {
  return `${String(rows)} × ${String(cols)}`;
}
