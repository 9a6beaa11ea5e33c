// Makes arguments and results survive a structured clone, which drops classes and methods.

import { MercerError } from '../core/errors.js';
import type { MatrixInput } from '../core/input.js';
import { Matrix } from '../core/matrix.js';
import { frozenModel } from '../models/frozen.js';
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

function refusal(place: string, problem: string): MercerError {
  return new MercerError(
    'invalid-option',
    `${place} ${problem}, so it cannot be sent to a worker. Pass plain data, or make the plain call.`,
  );
}

/** `place` names an argument in a message. A result has none: a function in it stays behind, unless a model's. */
export function pack(value: unknown, place?: string, depth = 0): unknown {
  if (!isComposite(value)) return value;
  if (typeof value === 'function') throw refusal(place ?? 'The result', 'is a function');
  if (depth > DEEPEST) throw refusal(`${(place ?? 'The result').slice(0, 60)}…`, 'refers to itself');
  if (Array.isArray(value)) return isNumberTable(value) ? value : value.map((entry) => pack(entry, place, depth + 1));
  if (!isPlain(value)) return value;
  if (value instanceof Matrix || typeof (value as Members).get === 'function') {
    const { rows, cols, data, names } = value instanceof Matrix ? value : Matrix.from(value as MatrixInput);
    return { [MARK]: 'matrix', rows, cols, data, names };
  }
  const methods = Object.getOwnPropertyNames(value).filter((name) => typeof (value as Members)[name] === 'function');
  const isModel = methods.length > 0 && isKind((value as Members).kind);
  const sent = Object.entries(value).filter(([name]) => place !== undefined || !methods.includes(name));
  const members = mapMembers(Object.fromEntries(sent), (member, key) =>
    pack(member, place && `${place}.${key}`, depth + 1),
  );
  return methods.length === 0 ? members : { ...members, [MARK]: isModel ? 'model' : methods };
}

function leftBehind(name: string): () => never {
  return () => {
    throw new MercerError(
      'invalid-option',
      `${name} cannot be brought back from a worker. Make the plain call to use it.`,
    );
  };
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
  if (mark === 'model' && isKind(members.kind)) return RESTORERS[members.kind](members);
  const absent = Array.isArray(mark) ? (mark as string[]) : [];
  return frozenModel(members, Object.fromEntries(absent.map((name) => [name, leftBehind(name)])));
}
