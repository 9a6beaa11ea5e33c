// Checks on the decoded fields of a model, from which each kind builds its own.

import type { Diagnostics } from '../../core/diagnostics.js';
import { shapeOf } from '../../core/errors.js';
import { isRecord } from '../../core/input.js';
import { Matrix } from '../../core/matrix.js';
import { Flaw, pathTo, unexpected } from './flaw.js';

/** Every number in here is finite, and every matrix holds as many as its shape says. Nothing else is known. */
export type Fields = Readonly<Record<string, unknown>>;

export function textAt(value: unknown, path: string): string {
  if (typeof value === 'string') return value;
  throw unexpected(path, value, 'text');
}

export function flagAt(value: unknown, path: string): boolean {
  if (typeof value === 'boolean') return value;
  throw unexpected(path, value, 'true or false');
}

export function numberAt(value: unknown, path: string): number {
  if (typeof value === 'number') return value;
  throw unexpected(path, value, 'a number');
}

export function positiveAt(value: unknown, path: string): number {
  if (typeof value === 'number' && value > 0) return value;
  throw unexpected(path, value, 'a number above 0');
}

export function wholeAt(value: unknown, path: string, least: number, most = Number.MAX_SAFE_INTEGER): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= least && value <= most) return value;
  throw unexpected(path, value, `a whole number from ${String(least)} to ${String(most)}`);
}

export function recordAt(value: unknown, path: string): Fields {
  if (isRecord(value)) return value;
  throw unexpected(path, value, 'a record');
}

export function listAt<Entry>(
  value: unknown,
  path: string,
  entryAt: (entry: unknown, path: string) => Entry,
): readonly Entry[] {
  if (!Array.isArray(value)) throw unexpected(path, value, 'an array');
  return Object.freeze(value.map((entry, i) => entryAt(entry, pathTo(path, i))));
}

export function matrixAt(
  value: unknown,
  path: string,
  required: { readonly rows?: number | undefined; readonly cols?: number },
): Matrix {
  if (!(value instanceof Matrix)) throw unexpected(path, value, 'a matrix');
  const shape = { rows: required.rows ?? value.rows, cols: required.cols ?? value.cols };
  if (shapeOf(value) === shapeOf(shape)) return value;
  throw new Flaw(`${path} is ${shapeOf(value)}, but must be ${shapeOf(shape)}`);
}

export function filledMatrixAt(value: unknown, path: string): Matrix {
  if (value instanceof Matrix && value.data.length > 0) return value;
  throw unexpected(path, value, 'a matrix of at least one number');
}

export function vectorAt(value: unknown, path: string, length: number): Float64Array {
  if (!(value instanceof Float64Array)) throw unexpected(path, value, 'a vector');
  if (value.length === length) return value;
  throw new Flaw(`${path} has length ${String(value.length)}, but must have length ${String(length)}`);
}

function isWarning(value: unknown): boolean {
  return isRecord(value) && typeof value.code === 'string' && typeof value.message === 'string';
}

function isDiagnostics(value: unknown): value is Diagnostics {
  return (
    isRecord(value) &&
    typeof value.converged === 'boolean' &&
    typeof value.iterations === 'number' &&
    Array.isArray(value.warnings) &&
    value.warnings.every(isWarning)
  );
}

/** All the fields, with those checked that every kind has. */
export function fittedFields(fields: Fields): Fields & { method: string; diagnostics: Diagnostics } {
  const { diagnostics } = fields;
  if (isDiagnostics(diagnostics)) return { ...fields, method: textAt(fields.method, 'model.method'), diagnostics };
  throw unexpected('model.diagnostics', diagnostics, '{ converged, iterations, warnings }');
}
