// Turns the values in a model into JSON's and back, whatever their names. docs/models.md describes the encoding.

import { isRecord } from '../../core/input.js';
import { Matrix } from '../../core/matrix.js';
import { Flaw, pathTo, unexpected } from './flaw.js';

const TYPE = '$type';
/** `JSON.stringify` writes −0 as 0, so as a number it would not survive a tool that reads and rewrites the file. */
const NEGATIVE_ZERO = '-0';
/** Far beyond any model. It stops a cycle, or a file that would overflow the stack. */
export const DEEPEST = 32;

/** `instanceof` would miss an array from another realm, such as a frame or a test runner's sandbox. */
function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

function isVector(value: unknown): value is Float64Array {
  return tagOf(value) === 'Float64Array';
}

function mapMembers(
  record: Record<string, unknown>,
  path: string,
  convert: (value: unknown, path: string) => unknown,
): Record<string, unknown> {
  const present = Object.entries(record).filter(([, value]) => value !== undefined);
  return Object.fromEntries(present.map(([key, value]) => [key, convert(value, pathTo(path, key))]));
}

function encodeNumbers(values: Float64Array, path: string): (number | string)[] {
  return Array.from(values, (value, i) => {
    if (!Number.isFinite(value)) throw unexpected(pathTo(path, i), value, 'a finite number');
    return Object.is(value, -0) ? NEGATIVE_ZERO : value;
  });
}

/** A matrix is known by its members, since it may come from another copy of the library or from a structured clone. */
function isMatrixLike(value: Record<string, unknown>): value is Record<string, unknown> & { data: Float64Array } {
  return isVector(value.data) && Object.keys(value).sort().join() === 'cols,data,names,rows';
}

/** Nothing is dropped but members that are `undefined`, and the hidden methods of the model itself. */
export function encode(value: unknown, path: string, depth = 0): unknown {
  if (depth > DEEPEST) throw new Flaw(`its values are nested more than ${String(DEEPEST)} deep`);
  const inner = (member: unknown, place: string): unknown => encode(member, place, depth + 1);
  if (Object.is(value, -0)) return { [TYPE]: NEGATIVE_ZERO };
  if (value === null || typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value)) return value;
  if (Array.isArray(value)) return Array.from(value, (entry, i) => inner(entry, pathTo(path, i)));
  if (isVector(value)) return { [TYPE]: 'vector', data: encodeNumbers(value, path) };
  if (!isRecord(value) || tagOf(value) !== 'Object' || TYPE in value) {
    throw unexpected(
      path,
      value,
      'a finite number, text, a flag, a Float64Array, a Matrix, or an array or record of those',
    );
  }
  if (isMatrixLike(value)) {
    const { data, ...layout } = value;
    return { [TYPE]: 'matrix', ...mapMembers(layout, path, inner), data: encodeNumbers(data, pathTo(path, 'data')) };
  }
  if (depth > 0 && Object.getOwnPropertyNames(value).length > Object.keys(value).length) {
    throw new Flaw(`${path} has hidden members, such as the methods of another model, which would be lost`);
  }
  return mapMembers(value, path, inner);
}

/** The checksum cannot tell the number -0 from 0, so neither may the model. */
function unsigned(value: number): number {
  return value === 0 ? 0 : value;
}

function decodeNumbers(values: unknown, path: string): Float64Array {
  if (!Array.isArray(values)) throw unexpected(path, values, 'an array of numbers');
  const data = new Float64Array(values.length);
  values.forEach((value: unknown, i) => {
    if (value !== NEGATIVE_ZERO && !Number.isFinite(value)) throw unexpected(pathTo(path, i), value, 'a finite number');
    data[i] = value === NEGATIVE_ZERO ? -0 : unsigned(value as number);
  });
  return data;
}

function decodeSize(size: unknown, path: string): number {
  if (typeof size === 'number' && Number.isSafeInteger(size) && size >= 0) return size;
  throw unexpected(path, size, 'a whole number');
}

export function decodeNames(names: unknown, path: string, cols: number): readonly string[] | undefined {
  if (names === undefined) return undefined;
  if (Array.isArray(names) && names.length === cols && names.every((name) => typeof name === 'string')) return names;
  throw unexpected(path, names, `an array of ${String(cols)} names`);
}

/** The stated shape is only compared with the numbers that are there, so it cannot cause an allocation. */
function decodeMatrix(json: Record<string, unknown>, path: string): Matrix {
  const [rows, cols] = ['rows', 'cols'].map((key) => decodeSize(json[key], pathTo(path, key)));
  const data = decodeNumbers(json.data, pathTo(path, 'data'));
  if (data.length !== rows * cols) {
    throw unexpected(pathTo(path, 'data'), json.data, `${String(rows)} × ${String(cols)} numbers`);
  }
  return new Matrix(rows, cols, data, decodeNames(json.names, pathTo(path, 'names'), cols));
}

/** Arrays and records come back frozen. */
export function decode(json: unknown, path: string): unknown {
  if (typeof json === 'number') {
    // JSON has no infinity, but 1e999 parses as one.
    if (Number.isFinite(json)) return unsigned(json);
    throw unexpected(path, json, 'a finite number');
  }
  if (Array.isArray(json)) return Object.freeze(json.map((entry, i) => decode(entry, pathTo(path, i))));
  if (!isRecord(json)) return json;
  switch (json[TYPE]) {
    case undefined:
      return Object.freeze(mapMembers(json, path, decode));
    case NEGATIVE_ZERO:
      return -0;
    case 'vector':
      return decodeNumbers(json.data, pathTo(path, 'data'));
    case 'matrix':
      return decodeMatrix(json, path);
    default:
      throw unexpected(`the ${TYPE} of ${path}`, json[TYPE], `"matrix", "vector" or "${NEGATIVE_ZERO}"`);
  }
}
