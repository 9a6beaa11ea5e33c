// Several yes-or-no labels for each row.

import { count, describeValue, MercerError } from './errors.js';
import { isList, isRecord, type MatrixInput, readTable } from './input.js';
import { range } from './lists.js';
import type { Label } from './variables.js';

type Mark = number | boolean | null;

/**
 * For each row: a list of its tags, as text; or a 0, 1 or boolean for every tag, in an array, a record or a matrix.
 * `null`, for a row or a cell, means unknown.
 */
export type TagsInput =
  MatrixInput | readonly (readonly string[] | ArrayLike<Mark> | Readonly<Record<string, Mark>> | null)[];

export type TagForm = 'lists' | 'numbers' | 'booleans';
export const TAG_FORMS: readonly TagForm[] = ['lists', 'numbers', 'booleans'];

export interface Tags {
  /** Their names, or else the numbers of their columns. */
  readonly tags: readonly Label[];
  readonly form: TagForm;
  /** Rows × tags: 1, 0, or −1 for unknown. */
  readonly marks: Int8Array;
  /** The rows in which every tag is known. */
  readonly complete: readonly number[];
}

/** Beyond this, rows × tags is no longer small beside the data, and the tags are probably free text. */
const MOST_LISTED_TAGS = 2000;

/** Whether labels give each row several tags, and not one class. */
export function hasTags(labels: unknown): boolean {
  const isRow = (row: unknown): boolean => typeof row === 'object' && row !== null && !(row instanceof Date);
  return Array.isArray(labels) ? isRow(labels.find((row) => row !== null)) : isRecord(labels);
}

function badCell(argument: string, value: unknown, place: string, cure: string): MercerError {
  return new MercerError(
    'invalid-input',
    `${argument} has ${describeValue(value)} at ${place} (counted from 0). ${cure}.`,
  );
}

function fromLists(argument: string, rows: readonly unknown[]): Omit<Tags, 'complete'> {
  const lists = Array.from(rows, (row, i) => {
    if (row === null || (Array.isArray(row) && row.every((tag) => typeof tag === 'string'))) return row;
    throw badCell(argument, row, `row ${String(i)}`, 'Pass a list of tags that are all text, or null for unknown');
  });
  const tags = [...new Set(lists.flatMap((list) => list ?? []))].sort();
  if (tags.length > MOST_LISTED_TAGS)
    throw new MercerError(
      'invalid-input',
      `${argument} has ${count(tags.length, 'different tag')}. Keep the commonest ${String(MOST_LISTED_TAGS)} at most.`,
    );
  const places = new Map(tags.map((tag, t) => [tag, t]));
  const marks = new Int8Array(rows.length * tags.length);
  lists.forEach((list, i) => {
    if (list === null) marks.fill(-1, i * tags.length, (i + 1) * tags.length);
    for (const tag of list ?? []) marks[i * tags.length + (places.get(tag) ?? 0)] = 1;
  });
  return { tags, form: 'lists', marks };
}

function fromCells(
  argument: string,
  rows: number,
  tags: readonly Label[],
  cell: (i: number, t: number) => unknown,
): Omit<Tags, 'complete'> {
  const marks = new Int8Array(rows * tags.length);
  let form: TagForm = 'numbers';
  for (let i = 0; i < rows; i++) {
    for (let t = 0; t < tags.length; t++) {
      const value = cell(i, t);
      if (typeof value === 'boolean') form = 'booleans';
      else if (value !== 0 && value !== 1 && value !== null)
        throw badCell(
          argument,
          value,
          `row ${String(i)}, column ${String(t)}`,
          'Pass 0, 1, a boolean or null for every tag, or lists of tags as text',
        );
      marks[i * tags.length + t] = value === null ? -1 : Number(value);
    }
  }
  return { tags, form, marks };
}

function fromRows(argument: string, rows: readonly unknown[]): Omit<Tags, 'complete'> {
  if (rows.some((row) => Array.isArray(row) && typeof row[0] === 'string')) return fromLists(argument, rows);
  const first = rows.find((row) => row !== null) ?? [];
  const keysOf = (row: object): (string | number)[] => (isList(row) ? range(row.length) : Object.keys(row));
  const tags = typeof first === 'object' ? keysOf(first) : [];
  const odd = rows.findIndex((row) => row !== null && (typeof row !== 'object' || keysOf(row).length !== tags.length));
  if (odd >= 0)
    throw badCell(
      argument,
      rows[odd],
      `row ${String(odd)}`,
      'Give every row a 0 or 1 for each tag, or a list of its tags as text',
    );
  const cells = rows as readonly (Record<string | number, unknown> | null)[];
  return fromCells(argument, rows.length, tags, (i, t) => (cells[i] === null ? null : cells[i][tags[t]]));
}

export function readTags(argument: string, input: unknown, rows: number): Tags {
  const given = Array.isArray(input) ? (input as unknown[]) : readTable(argument, input);
  const length = Array.isArray(given) ? given.length : given.rows;
  if (length !== rows)
    throw new MercerError(
      'invalid-input',
      `${argument} has length ${String(length)}, for ${count(rows, 'row')}. Pass the tags of each row, in the same order.`,
    );
  const { tags, form, marks } = Array.isArray(given)
    ? fromRows(argument, given)
    : fromCells(argument, rows, given.names ?? range(given.cols), (i, t) => given.data[i * given.cols + t]);
  const complete = range(rows).filter((i) => !marks.subarray(i * tags.length, (i + 1) * tags.length).includes(-1));
  if (tags.length > 0 && complete.length >= 2) return { tags: Object.freeze([...tags]), form, marks, complete };
  const found = tags.length === 0 ? 'no tag' : `${count(complete.length, 'row')} in which every tag is known`;
  throw new MercerError('degenerate-data', `${argument} has ${found}. Tag at least 2 rows in full.`);
}

/** Each row's tags, in the form in which they were given. */
export function writeTags(
  { tags, form }: Pick<Tags, 'tags' | 'form'>,
  rows: number,
  isOn: (i: number, t: number) => boolean,
): Label[][] {
  return range(rows).map((i) =>
    form === 'lists'
      ? tags.filter((_, t) => isOn(i, t))
      : tags.map((_, t) => (form === 'numbers' ? Number(isOn(i, t)) : isOn(i, t))),
  );
}
