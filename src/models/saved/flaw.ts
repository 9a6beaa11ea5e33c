import { describeValue, quote } from '../../core/errors.js';

/** What is wrong inside a model. `saveModel` and `loadModel` each add their own cure to the message. */
export class Flaw extends Error {}

export function unexpected(path: string, value: unknown, expected: string): Flaw {
  return new Flaw(`${path} is ${value === undefined ? 'missing' : describeValue(value)}, but must be ${expected}`);
}

/** The place of a member, as in `model.diagnostics.warnings[0]`. A key from a file may be any text. */
export function pathTo(path: string, key: string | number): string {
  if (typeof key === 'number') return `${path}[${String(key)}]`;
  return /^\w{1,40}$/.test(key) ? `${path}.${key}` : `${path}[${quote(key)}]`;
}
