// Fits a model on the first rows of a stream, then applies it to the rest in chunks, so that memory does not grow.
// Each line of the input is a JSON array of numbers, and each line of the output is that row's sources.
//
//   node examples/stream.js < rows.ndjson > sources.ndjson

import { createInterface } from 'node:readline';
import { pipeline } from 'node:stream/promises';
import { MercerError, separate } from 'mercer';

const FIT_ROWS = 2000;
const CHUNK_ROWS = 500;

/**
 * @param {string} line
 * @returns {number[] | undefined}
 */
function parseRow(line) {
  try {
    /** @type {unknown} */
    const row = JSON.parse(line);
    return Array.isArray(row) && row.every(Number.isFinite) ? row.map(Number) : undefined;
  } catch {
    return undefined;
  }
}

/**
 * @param {NodeJS.ReadableStream} input
 * @returns {AsyncGenerator<number[][]>} The rows to fit on, then the others in smaller chunks.
 */
async function* readChunks(input) {
  /** @type {number[][]} */
  let chunk = [];
  let [wanted, lineNumber, width] = [FIT_ROWS, 0, 0];
  for await (const line of createInterface({ input, crlfDelay: Infinity })) {
    lineNumber++;
    if (line.trim() === '') continue;
    const row = parseRow(line.trim());
    width ||= row?.length ?? 0;
    if (row?.length !== width) {
      const expected = width === 0 ? 'numbers' : `${String(width)} numbers`;
      throw new MercerError(
        'invalid-input',
        `Line ${String(lineNumber)} is not a JSON array of ${expected}. Mend or remove it.`,
      );
    }
    if (chunk.push(row) < wanted) continue;
    yield chunk;
    [chunk, wanted] = [[], CHUNK_ROWS];
  }
  if (chunk.length > 0) yield chunk;
}

/**
 * A row gives the same bits alone as in a batch, so the size of the chunks does not change the output.
 * @param {AsyncIterable<number[][]>} chunks
 * @returns {AsyncGenerator<string>}
 */
async function* unmix(chunks) {
  /** @type {import('mercer').LinearSeparation | undefined} */
  let model;
  for await (const chunk of chunks) {
    if (model === undefined) {
      model = separate(chunk).model;
      for (const { message } of model.diagnostics.warnings) console.error(`warning: ${message}`);
    }
    const sources = model.transform(chunk).toArray();
    yield sources.map((row) => `${JSON.stringify(row)}\n`).join('');
  }
  if (model === undefined)
    throw new MercerError('invalid-input', 'The input is empty. Send a JSON array on each line.');
}

try {
  await pipeline(unmix(readChunks(process.stdin)), process.stdout, { end: false });
} catch (error) {
  // A reader such as `head` may close the pipe once it has enough.
  const closed = /** @type {NodeJS.ErrnoException} */ (error).code === 'EPIPE';
  if (!closed && !(error instanceof MercerError)) throw error;
  if (error instanceof MercerError) console.error(error.message);
  process.exitCode = closed ? 0 : 1;
  process.stdin.destroy();
}
