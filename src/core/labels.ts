// Class labels and row weights, as every classifier takes them.

import { count, describeValue, MercerError } from './errors.js';
import { isList } from './input.js';
import { sumOver } from './lists.js';
import type { Rule } from './options.js';
import type { Label } from './variables.js';

/** A label for each row. `null` means unlabelled. */
export type LabelsInput = ArrayLike<Label | null>;

export interface Labels {
  /** Booleans, then numbers, then text, each ascending. */
  readonly classes: readonly Label[];
  /** Each row's place in `classes`, or −1 if it is unlabelled. */
  readonly codes: Int32Array;
}

/** Its entries are checked when it is read. */
export const perRowRule: Rule = { expects: 'an array with an entry for each row', accepts: isList };

function isLabel(value: unknown): value is Label {
  return typeof value === 'string' || typeof value === 'boolean' || Number.isFinite(value);
}

function compareLabels(a: Label, b: Label): number {
  if (typeof a !== typeof b) return typeof a < typeof b ? -1 : 1;
  return a < b ? -1 : 1;
}

function readPerRow(argument: string, input: unknown, rows: number): ArrayLike<unknown> {
  if (isList(input) && input.length === rows) return input;
  const found = isList(input) ? `has length ${String(input.length)}` : `is ${describeValue(input)}`;
  throw new MercerError(
    'invalid-input',
    `${argument} ${found}, for ${count(rows, 'row')}. Pass an array with an entry for each row, in the same order.`,
  );
}

function badEntry(argument: string, value: unknown, row: number, cure: string): MercerError {
  return new MercerError(
    'invalid-input',
    `${argument} has ${describeValue(value)} at row ${String(row)} (counted from 0). ${cure}.`,
  );
}

export function readLabels(argument: string, input: unknown, rows: number, gaps: 'allowed' | 'refused'): Labels {
  const labels = Array.from(readPerRow(argument, input, rows), (label, i) => {
    if (isLabel(label) || (label === null && gaps === 'allowed')) return label;
    throw badEntry(
      argument,
      label,
      i,
      `Pass a number, text or a boolean${gaps === 'allowed' ? ', or null for none' : ''}`,
    );
  });
  const classes = [...new Set(labels)].filter((label) => label !== null).sort(compareLabels);
  const places = new Map<Label | null, number>(classes.map((label, k) => [label, k]));
  return { classes: Object.freeze(classes), codes: Int32Array.from(labels, (label) => places.get(label) ?? -1) };
}

/** Refuses labels that are measurements or identifiers. */
export function requireClasses(argument: string, labels: Labels): Labels {
  const labelled = sumOver(labels.codes.length, (i) => Number(labels.codes[i] >= 0));
  if (labelled <= 20 || labels.classes.length <= 0.75 * labelled) return labels;
  throw new MercerError(
    'invalid-input',
    `${argument} has ${String(labels.classes.length)} different values in ${count(labelled, 'row')}, so they are not classes. Group them into a few.`,
  );
}

/** A copy of finite numbers, one for each row. */
export function readNumbers(argument: string, input: unknown, rows: number, least = -Infinity): Float64Array {
  return Float64Array.from(readPerRow(argument, input, rows), (value, i) => {
    if (typeof value === 'number' && Number.isFinite(value) && value >= least) return value;
    throw badEntry(
      argument,
      value,
      i,
      `Pass a finite number${least > -Infinity ? ` of at least ${String(least)}` : ''}`,
    );
  });
}
