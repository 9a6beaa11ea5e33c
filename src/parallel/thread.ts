// Starts a thread: one of Node's, or a Web Worker.

import { workerSource } from '../../bindings/generated/worker.js';
import { MercerError } from '../core/errors.js';
import type { Report, Request } from './messages.js';
import { builtin } from './runtime.js';

export interface Thread {
  readonly send: (request: Request) => void;
  /** An idle thread does not keep a process alive. */
  readonly setBusy: (busy: boolean) => void;
  readonly stop: () => Promise<unknown>;
}

export interface Listener {
  readonly onReport: (report: Report) => void;
  readonly onDeath: (error: MercerError) => void;
}

let sourceUrl: string | undefined;

function death(reason: string): MercerError {
  return new MercerError('unavailable', `A worker stopped: ${reason}. If memory ran out, use fewer workers or rows.`);
}

function blocked(cause?: unknown): MercerError {
  const message = 'The page would not start a worker. Add blob: to worker-src in the Content Security Policy.';
  return new MercerError('unsupported-runtime', message, { cause });
}

export function requireThreads(): void {
  if (workerSource !== '' && (builtin('node:worker_threads') ?? typeof Worker === 'function')) return;
  throw new MercerError(
    'unsupported-runtime',
    'This runtime has no workers for a pool. Use Node 20.16 or later or a browser, or make the plain call.',
  );
}

function startWebWorker({ onReport, onDeath }: Listener): Thread {
  sourceUrl ??= URL.createObjectURL(new Blob([workerSource], { type: 'text/javascript' }));
  let worker: Worker;
  try {
    worker = new Worker(sourceUrl);
  } catch (cause) {
    throw blocked(cause);
  }
  worker.onmessage = ({ data }: MessageEvent<Report>) => onReport(data);
  worker.onerror = ({ message }) => onDeath(message ? death(message) : blocked());
  return {
    send: (request) => worker.postMessage(request),
    setBusy: () => undefined,
    stop: () => (worker.terminate(), Promise.resolve()),
  };
}

export function startThread(listener: Listener): Thread {
  const threads = builtin('node:worker_threads');
  if (threads === undefined) return startWebWorker(listener);
  const bell = new Int32Array(new SharedArrayBuffer(4));
  const worker = new threads.Worker(workerSource, { eval: true, workerData: bell, execArgv: [] });
  worker.on('message', listener.onReport);
  worker.on('error', (error: Error) => listener.onDeath(death(error.message)));
  worker.on('exit', () => listener.onDeath(death('it exited')));
  return {
    send(request) {
      worker.postMessage(request, request.kind === 'order' ? request.transfer : undefined);
      Atomics.add(bell, 0, 1);
      Atomics.notify(bell, 0);
    },
    setBusy: (busy) => (busy ? worker.ref() : worker.unref()),
    stop: () => worker.terminate(),
  };
}
