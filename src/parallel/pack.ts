// Makes arguments and results survive a structured clone, which drops classes and methods.

import { MercerError } from '../core/errors.js';
import type { MatrixInput } from '../core/input.js';
import { Matrix } from '../core/matrix.js';
import { isKind, RESTORERS } from '../models/saved/kinds.js';
import { DEEPEST } from '../models/saved/values.js';

const MARK = '$mercer';

type Members = Readonly<Record<string, unknown>>;

const isComposite = (value: unknown): value is object =>
  (typeof value === 'object' && value !== null && !ArrayBuffer.isView(value)) || typeof value === 'function';

/** A date, a map and their like are cloned as they are, and refused or used by the function that gets them. */
const isPlain = (value: object): boolean => Object.prototype.toString.call(value) === '[object Object]';

const isNumberTable = (list: readonly unknown[]): boolean =>
  list.every((row) => !isComposite(row) || (Array.isArray(row) && !row.some(isComposite)));

function mapMembers(value: object, convert: (member: unknown, key: string) => unknown): Members {
  return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, convert(member, key)]));
}

/** `place` names the value in a message. */
export function pack(value: unknown, place: string, depth = 0): unknown {
  if (!isComposite(value)) return value;
  if (typeof value === 'function' || depth > DEEPEST)
    throw new MercerError(
      'invalid-option',
      typeof value === 'function'
        ? `${place} is a function, which cannot be sent to a worker. Choose a built-in one by its name, or make the plain call.`
        : `${place.slice(0, 60)}… refers to itself, so it cannot be sent to a worker. Pass plain data.`,
    );
  if (Array.isArray(value)) return isNumberTable(value) ? value : value.map((entry) => pack(entry, place, depth + 1));
  if (!isPlain(value)) return value;
  if (value instanceof Matrix || typeof (value as Members).get === 'function') {
    const { rows, cols, data, names } = value instanceof Matrix ? value : Matrix.from(value as MatrixInput);
    return { [MARK]: 'matrix', rows, cols, data, names };
  }
  const members = mapMembers(value, (member, key) => pack(member, `${place}.${key}`, depth + 1));
  const hasMethods = Object.getOwnPropertyNames(value).length > Object.keys(value).length;
  return hasMethods && isKind(members.kind) ? { ...members, [MARK]: 'model' } : members;
}

/** Records come back frozen, as the library's results are. */
export function unpack(value: unknown): unknown {
  if (!isComposite(value)) return value;
  if (Array.isArray(value)) return isNumberTable(value) ? value : value.map(unpack);
  if (!isPlain(value)) return value;
  const { [MARK]: mark, ...members } = mapMembers(value, unpack);
  if (mark === 'matrix') {
    const { rows, cols, data, names } = members as unknown as Matrix;
    return new Matrix(rows, cols, data, names);
  }
  return mark === 'model' && isKind(members.kind) ? RESTORERS[members.kind](members) : Object.freeze(members);
}
