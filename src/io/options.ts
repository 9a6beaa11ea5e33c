import { describeValue, MercerError, quote } from '../core/errors.js';
import { either, flag, nearest, oneOf, positiveNumber, type Rule, type Rules, wholeNumber } from '../core/options.js';
import { requireReadableSize } from './limits.js';
import { type Format, FORMATS } from './table.js';

/** A file's content. Node's `Buffer` is a `Uint8Array`, and a string counts as the text of the file. */
export type FileContent = Uint8Array | ArrayBuffer | string;

/** Each overrides a guess. The command has a flag of the same name for each, which is how messages spell them. */
export interface ReadOptions {
  /** Default: recognised by the content. */
  readonly format?: Format | undefined;
  /** Of text, such as `'windows-1250'`. Default: UTF-8 or UTF-16, and failing those windows-1252. */
  readonly encoding?: string | undefined;
  /** One character. `' '` stands for any run of blanks. Default: guessed. */
  readonly delimiter?: string | undefined;
  /** The decimal mark. Default: guessed from the numbers. */
  readonly decimal?: 'point' | 'comma' | undefined;
  /** Whether the first row names the columns. Default: guessed. */
  readonly header?: boolean | undefined;
  /** How many lines at the top to pass over unseen. Default: titles are recognised. */
  readonly skip?: number | undefined;
  /** `false` reads lines that start with `#`, `%` or `//` as data. Default: true. */
  readonly comments?: boolean | undefined;
  /** Of a workbook, by name or counted from 1. Default: the first visible sheet that holds a table. */
  readonly sheet?: string | number | undefined;
  /**
   * Which array of an `.npz` file, member of a JSON object or file of a ZIP archive. Default: the largest array, or the
   * longest list.
   */
  readonly array?: string | undefined;
  /** The file has a channel in each row. Default: false. */
  readonly transpose?: boolean | undefined;
  /**
   * Rows a second. In an EDF file with several rates, it chooses the signals. Default: the file's own, or the
   * commonest.
   */
  readonly sampleRate?: number | undefined;
}

export const textRule: Rule = { expects: 'text', accepts: (value) => typeof value === 'string' };

export const readRules: Rules<ReadOptions> = {
  format: oneOf(FORMATS),
  encoding: textRule,
  delimiter: {
    expects: 'one character, and no quotation mark or line end',
    accepts: (value) => typeof value === 'string' && /^[^"\r\n]$/.test(value),
  },
  decimal: oneOf(['point', 'comma']),
  header: flag,
  skip: wholeNumber(0),
  comments: flag,
  sheet: either(textRule, wholeNumber(1)),
  array: textRule,
  transpose: flag,
  sampleRate: positiveNumber(),
};

export function readContent(caller: string, content: unknown): Uint8Array {
  let bytes: Uint8Array;
  if (typeof content === 'string') bytes = new TextEncoder().encode(content);
  else if (ArrayBuffer.isView(content)) bytes = new Uint8Array(content.buffer, content.byteOffset, content.byteLength);
  else if (Object.prototype.toString.call(content) === '[object ArrayBuffer]')
    bytes = new Uint8Array(content as ArrayBuffer);
  else
    throw new MercerError(
      'invalid-input',
      `${caller}: the content is ${describeValue(content)}. Pass the file's bytes, such as await file.arrayBuffer().`,
    );
  requireReadableSize(bytes.length);
  return bytes;
}

const MOST_LISTED = 8;

export function listNames(names: readonly string[]): string {
  return `${names.slice(0, MOST_LISTED).map(quote).join(', ')}${names.length > MOST_LISTED ? ' and more' : ''}`;
}

/** The index of the sheet or array that the user means: by name, in any case, or by number. */
export function findPart(noun: string, names: readonly string[], wanted: string | number): number {
  const name = String(wanted);
  const candidates = [
    typeof wanted === 'number' ? -1 : names.indexOf(name),
    typeof wanted === 'number' ? -1 : names.findIndex((other) => other.toLowerCase() === name.toLowerCase()),
    /^\d+$/.test(name) && Number(name) <= names.length ? Number(name) - 1 : -1,
  ];
  const found = candidates.find((index) => index >= 0);
  if (found !== undefined) return found;
  const cure = names.length > 0 ? ` Did you mean ${quote(nearest(name, names))}? It has ${listNames(names)}.` : '';
  throw new MercerError('invalid-option', `The file has no ${noun} ${quote(name)}.${cure}`);
}

/** What to say when one part of several was taken without being asked for. */
export function choiceNotes(noun: string, flagName: string, names: readonly string[], taken: number): string[] {
  if (names.length < 2) return [];
  const others = listNames(names.filter((_, k) => k !== taken));
  return [`Read the ${noun} ${quote(names[taken])}, and not ${others}. --${flagName} chooses.`];
}
