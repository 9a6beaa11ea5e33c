// The program of the thread that reads a file, so that a large one leaves the page answering.

import { requireReadableSize } from '../io/limits.js';
import type { ReadOptions } from '../io/options.js';
import { type FileTable, readTable } from '../io/read.js';

export interface ReadRequest {
  readonly file: File;
  readonly reading: ReadOptions;
}

export type ReadReply = { readonly table: FileTable } | { readonly problem: string };

async function read({ file, reading }: ReadRequest): Promise<ReadReply> {
  try {
    requireReadableSize(file.size);
    return { table: readTable(await file.arrayBuffer(), reading) };
  } catch (error) {
    if (error instanceof DOMException) return { problem: 'It cannot be opened. Choose a file, not a folder.' };
    return { problem: error instanceof Error ? error.message : String(error) };
  }
}

addEventListener('message', ({ data }: MessageEvent<ReadRequest>) => {
  void read(data).then((reply) => postMessage(reply));
});
