// Hands a file to the thread that reads it.

import { MercerError } from '../../core/errors.js';
import type { ReadOptions } from '../../io/options.js';
import type { FileTable } from '../../io/read.js';
import type { ReadReply, ReadRequest } from '../reader.js';

export interface DataFile {
  readonly file: File;
  readonly table: FileTable;
}

export async function openFile(file: File, reading: ReadOptions, signal: AbortSignal): Promise<DataFile> {
  signal.throwIfAborted();
  const worker = new Worker('reader.js');
  try {
    const reply = await new Promise<ReadReply>((resolve, reject) => {
      signal.addEventListener('abort', () => reject(signal.reason as Error));
      worker.onmessage = ({ data }: MessageEvent<ReadReply>) => resolve(data);
      worker.onerror = () =>
        resolve({ problem: 'The reader stopped. Check that the playground is still served, or try a smaller file.' });
      worker.postMessage({ file, reading } satisfies ReadRequest);
    });
    if ('problem' in reply) throw new MercerError('invalid-file', `${file.name}: ${reply.problem}`);
    return { file, table: reply.table };
  } finally {
    worker.terminate();
  }
}
