// Serves a queue. The computing is done on threads, which leaves this one free to keep each job's lock alive.

import type { Job } from 'bullmq';
import { configure } from '../core/configure.js';
import { MercerError } from '../core/errors.js';
import { isRecord } from '../core/input.js';
import { range } from '../core/lists.js';
import { callback, readOptions, type Rules, wholeNumber } from '../core/options.js';
import { Crew } from '../parallel/crew.js';
import { randomId } from '../parallel/executor.js';
import type { Call, Order, Report } from '../parallel/messages.js';
import { coreCount } from '../parallel/runtime.js';
import { requireThreads } from '../parallel/thread.js';
import { checkMessage, decode, encode, hashOf, isId, type JobMessage } from './job-message.js';
import { everyBeat, EXPIRY_SECONDS, pause, placeOf, placeRules, reasonOf, secondsRule, Store } from './redis.js';

export interface ServeOptions {
  /** Such as `redis://:password@host:6379`. */
  readonly url: string;
  /** Of the queue. Default: `'jobs'`. */
  readonly name?: string | undefined;
  /** How many jobs to run at once, each on a thread. Default: one for each core. */
  readonly workers?: number | undefined;
  /** Seconds after which the job of a worker that died goes to another. Default: 10. */
  readonly lockSeconds?: number | undefined;
  /** Told of a job that was refused, and of trouble with Redis. */
  readonly onNotice?: ((message: string) => void) | undefined;
}

export interface Service {
  /** The host and port, without the password. */
  readonly address: string;
  readonly workers: number;
  /** Jobs that are running are given up, and their callers send them again. */
  close(): Promise<void>;
}

export const serveRules: Rules<ServeOptions> = {
  ...placeRules,
  workers: wholeNumber(1, 1024),
  lockSeconds: secondsRule,
  onNotice: callback,
};

const CONNECT_SECONDS = 10;
/** Replies are pushed only while their call is wanted, so that none is left behind. */
const PUSH_IF_WANTED = `if redis.call('exists', KEYS[1]) == 1 then
  redis.call('rpush', KEYS[2], ARGV[1]) redis.call('expire', KEYS[2], ARGV[2]) end`;

/** The job's data or its caller are gone. If it is still wanted, the caller sends it again. */
class Abandoned extends Error {}

interface Served {
  readonly controller: AbortController;
  /** By hash. */
  readonly data: Map<string, Promise<unknown>>;
}

class Attendant {
  private readonly store: Store;
  private readonly crew: Crew;
  private readonly notify: (message: string) => void;
  private readonly calls = new Map<string, Served>();

  constructor(store: Store, crew: Crew, notify: (message: string) => void) {
    [this.store, this.crew, this.notify] = [store, crew, notify];
  }

  private async fetch(hash: string): Promise<unknown> {
    const bytes = await this.store.redis.getBuffer(this.store.key('data', hash));
    if (bytes === null) throw new Abandoned();
    if (hashOf(bytes) === hash) return decode(bytes);
    throw new MercerError(
      'invalid-input',
      "A worker refused data that do not match their hash. Let nothing else write Mercer's keys.",
    );
  }

  private async orderOf({ call, known, jobs }: JobMessage, { data }: Served): Promise<Order> {
    const load = async (hash: string): Promise<unknown> => {
      if (!data.has(hash)) data.set(hash, this.fetch(hash));
      return data.get(hash)?.catch((error: unknown) => {
        data.delete(hash);
        throw error;
      });
    };
    const memoryLimit = Math.min(call.memoryLimit, configure().memoryLimit);
    const whole: Call = { ...call, args: await Promise.all(call.args.map(load)), memoryLimit };
    const stages = await Promise.all(
      known.map(async ([stage, hash]) => [stage, (await load(hash)) as unknown[]] as const),
    );
    return { call: whole, known: new Map(stages), jobs };
  }

  async attend({ id: jobId, data }: Job<unknown>): Promise<void> {
    const { store } = this;
    if (!isRecord(data) || !isId(data.caller) || !isRecord(data.call) || !isId(data.call.id))
      return this.notify('Dropped a job that is not from Mercer.');
    const [id, keys] = [data.call.id, [store.key('call', data.call.id), store.key('replies', data.caller)]];
    const answer = (report: Report): Promise<unknown> =>
      store.redis.eval(PUSH_IF_WANTED, 2, ...keys, encode({ jobId, report }), EXPIRY_SECONDS);
    if (!this.calls.has(id) && !(await store.redis.exists(keys[0]))) return;
    const served = this.calls.get(id) ?? { controller: new AbortController(), data: new Map() };
    this.calls.set(id, served);
    try {
      const order = await this.orderOf(checkMessage(data), served);
      const reply = await this.crew.dispatch(order, served.controller.signal, (progress) => {
        void answer({ kind: 'progress', progress }).catch(() => undefined);
      });
      await answer(reply);
    } catch (error) {
      if (error instanceof Abandoned) return;
      if (!(error instanceof MercerError)) throw error;
      this.notify(error.message);
      await answer({ kind: 'failure', failure: { code: error.code, message: error.message } });
    }
  }

  private drop(id: string): void {
    this.calls.get(id)?.controller.abort(new Abandoned());
    this.calls.delete(id);
    this.crew.forget({ id });
  }

  /** A call that has ended or was cancelled has no key. */
  async dropEnded(): Promise<void> {
    for (const id of [...this.calls.keys()])
      if (!(await this.store.redis.exists(this.store.key('call', id)))) this.drop(id);
  }

  dropAll(): void {
    for (const id of [...this.calls.keys()]) this.drop(id);
  }
}

/** What `mercer worker` does: runs the jobs of a queue until it is closed. It resolves once it is taking jobs. */
export async function serveQueue(options: ServeOptions): Promise<Service> {
  const {
    url,
    name,
    workers = coreCount(),
    lockSeconds = 10,
    onNotice,
  } = readOptions('serveQueue', options, serveRules);
  requireThreads();
  const store = await Store.open(placeOf('serveQueue: url', url, name), CONNECT_SECONDS);
  const { address } = store.place;
  let lastNotice: string | undefined;
  const notify = (message: string): void => {
    if (message !== lastNotice) onNotice?.(message);
    lastNotice = message;
  };
  store.redis.on('reconnecting', () => notify(`Lost Redis at ${address}. Trying again.`));
  store.redis.on('ready', () => notify(`Redis at ${address} is back.`));

  const crew = new Crew(workers);
  const attendant = new Attendant(store, crew, notify);
  const lockDuration = Math.ceil(1000 * lockSeconds);
  const worker = new store.bull.Worker(store.place.name, (job: Job<unknown>) => attendant.attend(job), {
    connection: store.redis,
    prefix: store.prefix,
    concurrency: workers,
    lockDuration,
    stalledInterval: Math.ceil(lockDuration / 2),
    runRetryDelay: 500,
    drainDelay: 1,
  });
  worker.on('error', (error) => {
    // A job that was withdrawn while it ran cannot be marked as done, which is no trouble.
    if (store.redis.status === 'ready' && !/Missing (key|lock)|renew lock|ECONN|EPIPE/.test(error.message))
      notify(`${reasonOf(error)}.`);
  });
  const ids = range(workers).map(randomId);
  await Promise.all([worker.waitUntilReady(), store.announce('workers', ids)]);
  const stopBeating = everyBeat(async () => {
    await store.announce('workers', ids);
    await attendant.dropEnded();
  });

  let closing: Promise<void> | undefined;
  const close = async (): Promise<void> => {
    stopBeating();
    const stopped = worker.close();
    attendant.dropAll();
    await Promise.race([stopped.catch(() => undefined), pause(2000)]);
    attendant.dropAll();
    await crew.close();
    await store.leave('workers', ids, []);
  };
  return Object.freeze({ address, workers, close: () => (closing ??= close()) });
}
