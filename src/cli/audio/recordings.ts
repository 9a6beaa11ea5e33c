// Finds and reads WAV files, and tells from their paths who speaks in them.

import { readdirSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { MercerError } from '../../core/errors.js';
import type { Sound } from '../../io/formats/wav.js';
import { readWav } from '../../io/readers.js';
import { displayName, namingFile } from '../arguments.js';
import { readInput } from '../files.js';

const WAV_NAME = /\.wav(\.gz)?$/i;

/** What cannot be looked at is left for `readInput` to explain. */
function entriesOf(path: string): string[] | undefined {
  try {
    return statSync(path).isDirectory() ? readdirSync(path, { recursive: true, encoding: 'utf8' }) : undefined;
  } catch {
    return undefined;
  }
}

/** A folder stands for the WAV files under it, but for hidden ones. */
export function findRecordings(paths: readonly string[]): string[] {
  return paths.flatMap((path) => {
    const found = entriesOf(path)?.filter((entry) => WAV_NAME.test(entry) && !/(^|[\\/])\./.test(entry));
    if (found?.length === 0)
      throw new MercerError(
        'invalid-file',
        `${path} has no WAV file in it. Name another folder, or export the sound as WAV.`,
      );
    return found?.sort().map((entry) => join(path, entry)) ?? [path];
  });
}

export async function readRecording(file: string): Promise<Sound> {
  const bytes = await readInput(file);
  const sound = namingFile(file, () => readWav(bytes));
  return { ...sound, notes: sound.notes.map((note) => `${displayName(file)}: ${note}`) };
}

export async function readRecordings(files: readonly string[]): Promise<Sound[]> {
  const sounds = [];
  for (const file of files) sounds.push(await readRecording(file));
  return sounds;
}

/** By the folders if there are several, and otherwise by a word of the file's name. */
export function speakersOf(files: readonly string[], word: number | undefined): { names: string[]; rule: string } {
  const folders = files.map((file) => basename(dirname(resolve(file))));
  if (word === undefined && new Set(folders).size > 1) return { names: folders, rule: 'their folders' };
  const names = files.map((file) => {
    const words = basename(file)
      .replace(WAV_NAME, '')
      .split(/[\s_-]+/)
      .filter(Boolean);
    const name = words.at((word ?? 1) - 1);
    if (name !== undefined) return name;
    throw new MercerError(
      'invalid-option',
      `The name of ${displayName(file)} has no word ${String(word ?? 1)}. Lower --name-word, or give each speaker a folder.`,
    );
  });
  return { names, rule: `word ${String(word ?? 1)} of the files' names` };
}

/** Puts files and flags for the library's arguments in an error of `work`. */
export function inUsersTerms<Result>(
  terms: Readonly<Record<string, string | readonly string[]>>,
  work: () => Result,
): Result {
  try {
    return work();
  } catch (cause) {
    if (!(cause instanceof MercerError)) throw cause;
    const known = new Map(Object.entries(terms));
    const message = cause.message.replace(/^\w+: (\w+)(?:\[(\d+)\])?/, (_, word: string, index: string | undefined) => {
      const term = known.get(word) ?? word;
      if (typeof term === 'string') return term;
      return index === undefined ? term.slice(0, 3).join(', ') : term[Number(index)];
    });
    throw new MercerError(cause.code, message, { cause });
  }
}
