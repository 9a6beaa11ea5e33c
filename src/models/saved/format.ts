// What the writer and the reader of a saved model agree on.

import { formatBytes, memoryLimit } from '../../../bindings/memory.js';

export const FORMAT = 'mercer-model';
export const VERSION = 1;

/** Parsing and checking hold the numbers several times over. */
const BYTES_PER_CHARACTER = 8;
/** Half of the longest string that V8 can hold. */
const MOST_CHARACTERS = 2 ** 28;

/** Why a text of this length may not be a saved model here, and the cure; nothing if it may. */
export function sizeProblem(length: number): string | undefined {
  const most = Math.min(MOST_CHARACTERS, memoryLimit() / BYTES_PER_CHARACTER);
  if (length <= most) return undefined;
  const cure = most < MOST_CHARACTERS ? ', or raise the limit with configure({ memoryLimit })' : '';
  return `too large: it takes ${formatBytes(length)}, and a saved model may take ${formatBytes(most)}. Fit fewer columns or components${cure}.`;
}
