// Pieces of the answers' sentences.

import { shorten } from '../../plot/svg.js';

/** Of a table of details. */
export const MOST_DETAILS = 10;
/** Of a panel of signals. */
export const MOST_LANES = 32;
const MOST_LISTED = 4;

export const named = (name: number | string): string => `“${shorten(String(name), 40)}”`;

/** "a, b and c", or "a, b, c and 5 more". */
export function listed(items: readonly string[]): string {
  const shown =
    items.length > MOST_LISTED
      ? [...items.slice(0, MOST_LISTED - 1), `${String(items.length - MOST_LISTED + 1)} more`]
      : items;
  return new Intl.ListFormat('en-GB').format(shown);
}

/** "source 2", or "sources 1 and 3". */
export function sourcesNamed(sources: readonly number[]): string {
  return `source${sources.length === 1 ? '' : 's'} ${listed([...sources].sort((a, b) => a - b).map((k) => String(k + 1)))}`;
}

export function lanesNote(lanes: number): string {
  return lanes > MOST_LANES ? ` The first ${String(MOST_LANES)} of ${String(lanes)} are drawn.` : '';
}

export const briefly = (value: number | string): string =>
  typeof value === 'string' ? value : String(Number(value.toFixed(3)));
