// Reading the input and writing results, with errors that a person can act on.

import { accessSync, constants, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { gzipSync } from 'node:zlib';
import writeFileAtomic from 'write-file-atomic';
import { MercerError } from '../core/errors.js';
import { requireReadableSize } from '../io/limits.js';

const CAUSES: Readonly<Record<string, string | undefined>> = {
  ENOENT: 'there is no such file or folder. Check the path.',
  ENOTDIR: 'part of the path is not a folder. Check the path.',
  EISDIR: 'it is a folder. Name a file.',
  EACCES: 'permission is denied. Change its permissions, or use another path.',
  EROFS: 'the disk is read-only. Use another path.',
  ENOSPC: 'the disk is full. Free some space, or use another path.',
};

function fileError(action: string, path: string, cause: unknown): unknown {
  if (cause instanceof MercerError || !(cause instanceof Error)) return cause;
  const reason = CAUSES[(cause as NodeJS.ErrnoException).code ?? ''] ?? cause.message;
  return new MercerError('invalid-file', `Cannot ${action} ${path}: ${reason}`, { cause });
}

async function readStandardInput(checkSize: (bytes: number) => void): Promise<Uint8Array> {
  const pieces: Buffer[] = [];
  let size = 0;
  for await (const piece of process.stdin as AsyncIterable<Buffer>) {
    checkSize((size += piece.length));
    pieces.push(piece);
  }
  return Buffer.concat(pieces);
}

/** The bytes of a file, or of standard input for "-". `checkSize` may refuse a file before it is read. */
export async function readInput(
  path: string,
  checkSize: (bytes: number) => void = requireReadableSize,
): Promise<Uint8Array> {
  try {
    if (path === '-') return await readStandardInput(checkSize);
    checkSize(statSync(path).size);
    return readFileSync(path);
  } catch (cause) {
    throw fileError('read', path, cause);
  }
}

function identity(path: string): string {
  try {
    const stats = statSync(path);
    return `${String(stats.dev)}:${String(stats.ino)}`;
  } catch {
    return resolve(path);
  }
}

/** Fails before the work, and before anything is written, if an output could not be written or would destroy another file in use. */
export function checkOutputs(inputs: readonly string[], outputs: Readonly<Record<string, string | undefined>>): void {
  const taken = new Map(inputs.map((path) => [identity(path), 'an input']));
  for (const [flag, path] of Object.entries(outputs)) {
    if (path === undefined) continue;
    if (path === '' || path === '-')
      throw new MercerError('invalid-option', `--${flag} needs the name of a file. For standard output, use --json.`);
    const other = taken.get(identity(path));
    if (other !== undefined)
      throw new MercerError('invalid-option', `--${flag} ${path} would overwrite ${other}. Choose another name.`);
    taken.set(identity(path), `the file of --${flag}`);
    try {
      const existing = statSync(path, { throwIfNoEntry: false });
      if (existing?.isDirectory() || /[\\/]$/.test(path)) throw Object.assign(new Error(path), { code: 'EISDIR' });
      if (existing) accessSync(path, constants.W_OK);
      if (!existing || existing.isFile()) accessSync(dirname(resolve(path)), constants.W_OK);
    } catch (cause) {
      throw fileError('write', path, cause);
    }
  }
}

/** Writes a file whole or not at all, and gzipped if its name ends in .gz. */
export function writeOutput(path: string, pieces: Iterable<string | Uint8Array>): void {
  const plain = Buffer.concat(Array.from(pieces, (piece) => (typeof piece === 'string' ? Buffer.from(piece) : piece)));
  const content = /\.gz$/i.test(path) ? gzipSync(plain) : plain;
  try {
    // A pipe or a device must be written to, not replaced.
    if (statSync(path, { throwIfNoEntry: false })?.isFile() === false) writeFileSync(path, content);
    else writeFileAtomic.sync(path, content);
  } catch (cause) {
    throw fileError('write', path, cause);
  }
}
