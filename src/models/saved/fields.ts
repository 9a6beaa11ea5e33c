// Checks on the decoded fields of a model, from which each kind builds its own.

import type { Diagnostics } from '../../core/diagnostics.js';
import { shapeOf } from '../../core/errors.js';
import { isRecord } from '../../core/input.js';
import { Matrix } from '../../core/matrix.js';
import { Flaw, unexpected } from './flaw.js';
import { decodeNames } from './values.js';

/** Every number in here is finite, and every matrix holds as many as its shape says. Nothing else is known. */
export type Fields = Readonly<Record<string, unknown>>;

export function textField(fields: Fields, key: string): string {
  const value = fields[key];
  if (typeof value === 'string') return value;
  throw unexpected(`model.${key}`, value, 'text');
}

export function matrixField(fields: Fields, key: string, shape?: { rows: number; cols: number }): Matrix {
  const value = fields[key];
  if (!(value instanceof Matrix) || value.data.length === 0) {
    throw unexpected(`model.${key}`, value, 'a matrix of at least one number');
  }
  if (shape === undefined || shapeOf(value) === shapeOf(shape)) return value;
  throw new Flaw(`model.${key} is ${shapeOf(value)}, but must be ${shapeOf(shape)}`);
}

export function vectorField(fields: Fields, key: string, length: number): Float64Array {
  const value = fields[key];
  if (!(value instanceof Float64Array)) throw unexpected(`model.${key}`, value, 'a vector');
  if (value.length === length) return value;
  throw new Flaw(`model.${key} has length ${String(value.length)}, but must have length ${String(length)}`);
}

export function namesField(fields: Fields, cols: number): readonly string[] | undefined {
  return decodeNames(fields.names, 'model.names', cols);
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

export function diagnosticsField({ diagnostics }: Fields): Diagnostics {
  if (isDiagnostics(diagnostics)) return diagnostics;
  throw unexpected('model.diagnostics', diagnostics, '{ converged, iterations, warnings }');
}
