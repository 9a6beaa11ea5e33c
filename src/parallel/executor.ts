// The caller's side: leads each call through its stages, on whatever carries the orders.

import { configure } from '../core/configure.js';
import type { Progress } from '../core/diagnostics.js';
import { describeValue, MercerError } from '../core/errors.js';
import { isRecord } from '../core/input.js';
import { range } from '../core/lists.js';
import type { Library } from './library.js';
import type { Call, CancelSignal, Carrier, Known, Order, Reply, SharedStage } from './messages.js';
import { pack, unpack } from './pack.js';
import { controllerForOrders } from './runtime.js';

/** The functions of `mercer` and its numerical subpaths. */
export type FunctionName = keyof Library;

/** A function's own arguments. Its options may also hold a `signal`. */
export type ArgumentsOf<Name extends FunctionName> = Cancellable<Parameters<Library[Name]>>;
type Cancellable<Args> = { [K in keyof Args]: Args[K] | (Args[K] & { readonly signal?: CancelSignal | undefined }) };

/** A pool, or a connection to a queue. */
export interface Executor {
  /**
   * Calls a function on the workers, with the same result, to the bit, as the plain call. The arguments are copied at
   * once. An aborted `signal` among the options stops the work, and rejects with the signal's reason.
   */
  run<Name extends FunctionName>(name: Name, ...args: ArgumentsOf<Name>): Promise<ReturnType<Library[Name]>>;
  /** Cancels the calls that are still running, and lets go of everything. */
  close(): Promise<void>;
}

interface Leading {
  readonly call: Call;
  readonly carrier: Carrier;
  readonly signal: AbortSignal;
  readonly report: (progress: Progress) => void;
}

async function ask({ carrier, signal, report }: Leading, order: Order): Promise<Exclude<Reply, { kind: 'failure' }>> {
  const reply = await carrier.dispatch(order, signal, report);
  if (reply.kind !== 'failure') return reply;
  const { code, message } = reply.failure;
  throw code === undefined ? new Error(message) : new MercerError(code, message);
}

/** Orders are large enough to be worth sending, and shrink towards the end so that the workers finish together. */
function orderSize({ each, overhead }: SharedStage, left: number, width: number, carrier: Carrier): number {
  const even = Math.ceil(left / width);
  const [least, most] = [carrier.orderMilliseconds + 8 * overhead, 50 * carrier.orderMilliseconds + 8 * overhead];
  const wanted = each === 0 ? even / 2 : Math.max(least / each, Math.min(even / 3, most / each));
  return Math.max(1, Math.min(even, Math.floor(wanted)));
}

async function shareStage(leading: Leading, known: Known, stage: SharedStage): Promise<unknown[]> {
  const { call, carrier, report } = leading;
  const { index, name, total } = stage;
  const results = [...stage.results, ...new Array<unknown>(total - stage.results.length)];
  const failures: { first: number; error: unknown }[] = [];
  let [next, completed] = [stage.results.length, stage.results.length];
  const lanes: Promise<void>[] = [];
  const work = async (): Promise<void> => {
    while (next < total && failures.length === 0) {
      const jobs = {
        stage: index,
        first: next,
        count: orderSize(stage, total - next, carrier.width(), carrier),
        total,
      };
      next += jobs.count;
      try {
        const reply = await ask(leading, { call, known, jobs });
        if (reply.kind !== 'results') throw new Error('A worker answered another question');
        reply.results.forEach((result, k) => (results[jobs.first + k] = result));
        report({ stage: name, completed: (completed += jobs.count), total });
        widen();
      } catch (error) {
        failures.push({ first: jobs.first, error });
      }
    }
  };
  // Workers may join a queue at any time.
  const widen = (): void => range(Math.max(0, carrier.width() - lanes.length)).forEach(() => lanes.push(work()));
  widen();
  for (const lane of lanes) await lane;
  // The earliest failure is the one that the plain call would have met.
  if (failures.length > 0) throw failures.sort((a, b) => a.first - b.first)[0].error;
  return results;
}

async function lead(leading: Leading): Promise<unknown> {
  for (let known: Known = new Map(); ;) {
    const reply = await ask(leading, { call: leading.call, known });
    if (reply.kind === 'value') return unpack(reply.value);
    if (reply.kind !== 'stage') throw new Error('A worker answered another question');
    known = new Map([...known, [reply.stage.index, await shareStage(leading, known, reply.stage)]]);
  }
}

interface Controls {
  readonly args: readonly unknown[];
  readonly signal?: AbortSignal | undefined;
  readonly onProgress?: ((progress: Progress) => void) | undefined;
}

/** Takes out of the options what must stay on this side. A column of data may be called "signal" too. */
function splitControls(args: readonly unknown[]): Controls {
  const last = args.at(-1);
  if (!isRecord(last)) return { args };
  const cancels = isRecord(last.signal) && 'aborted' in last.signal;
  const reports = typeof last.onProgress === 'function';
  const stays = ([key, value]: [string, unknown]): boolean =>
    (key === 'signal' && (cancels || value === undefined)) || (key === 'onProgress' && reports);
  if (!Object.entries(last).some(stays)) return { args };
  return {
    args: [...args.slice(0, -1), Object.fromEntries(Object.entries(last).filter((entry) => !stays(entry)))],
    signal: cancels ? (last.signal as AbortSignal) : undefined,
    onProgress: reports ? (last.onProgress as Controls['onProgress']) : undefined,
  };
}

function copyArguments(name: string, args: readonly unknown[]): unknown[] {
  const packed = args.map((value, k) => pack(value, `${name}: argument ${String(k + 1)}`));
  try {
    return structuredClone(packed);
  } catch (cause) {
    throw new MercerError('invalid-input', `${name}: the arguments cannot be sent to a worker. Pass plain data.`, {
      cause,
    });
  }
}

export function randomId(): string {
  return Array.from(crypto.getRandomValues(new Uint32Array(4)), (word) => word.toString(36)).join('');
}

export function executorOn(carrier: Carrier, shareAbove: number, release: () => Promise<void>): Executor {
  const running = new Map<AbortController, Promise<unknown>>();
  let closing: Promise<void> | undefined;
  const closed = (): MercerError =>
    new MercerError('unavailable', 'run: close() was called. Await each run before closing, or start anew.');

  const run = async (name: unknown, ...given: unknown[]): Promise<unknown> => {
    if (closing) throw closed();
    if (typeof name !== 'string')
      throw new MercerError('invalid-option', `run: name is ${describeValue(name)}. Pass text, such as 'separate'.`);
    const { args, signal, onProgress } = splitControls(given);
    signal?.throwIfAborted();
    const wantsProgress = onProgress !== undefined;
    const call = { id: randomId(), name, args: copyArguments(name, args), wantsProgress, shareAbove, ...configure() };
    const controller = controllerForOrders();
    const cancel = (): void => controller.abort(signal?.reason);
    const report = (progress: Progress): void => {
      try {
        if (!controller.signal.aborted) onProgress?.(progress);
      } catch (error) {
        controller.abort(error);
      }
    };
    signal?.addEventListener('abort', cancel);
    const result = lead({ call, carrier, signal: controller.signal, report });
    running.set(controller, result);
    try {
      return await result;
    } finally {
      signal?.removeEventListener('abort', cancel);
      running.delete(controller);
      carrier.forget(call);
    }
  };

  const close = async (): Promise<void> => {
    const results = [...running.values()];
    for (const controller of running.keys()) controller.abort(closed());
    await Promise.allSettled(results);
    await release();
  };
  return Object.freeze({ run: run as Executor['run'], close: () => (closing ??= close()) });
}
