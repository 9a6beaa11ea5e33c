// Connections to Redis, and the keys that callers and workers share. No message here holds a password.

import type * as BullMQ from 'bullmq';
import type { Redis } from 'ioredis';
import { MercerError } from '../core/errors.js';
import { positiveNumber, type Rule } from '../core/options.js';
import type { JobMessage } from './job-message.js';

const PREFIX = 'mercer';
/** What belongs to a caller lives this long after the caller last renewed it. */
export const EXPIRY_SECONDS = 120;
/** Callers and workers show that they are alive this often, and count as gone after a few misses. */
export const BEAT_MILLISECONDS = 500;
const PRESENCE_MILLISECONDS = 5000;
const FAREWELL_MILLISECONDS = 3000;

export const placeRules = {
  url: { expects: 'text', accepts: (value) => typeof value === 'string' },
  name: {
    expects: 'letters, digits, - and _',
    accepts: (value) => typeof value === 'string' && /^[\w-]{1,64}$/.test(value),
  },
} satisfies Record<string, Rule>;
export const secondsRule = positiveNumber(86_400);

export interface Place {
  readonly url: string;
  /** Of the queue. */
  readonly name: string;
  /** The host and port, for messages. */
  readonly host: string;
}

export function placeOf(caller: string, url: string | undefined, name = 'jobs'): Place {
  const parsed = url !== undefined && URL.canParse(url) ? new URL(url) : undefined;
  if (url !== undefined && parsed && /^rediss?:$/.test(parsed.protocol) && parsed.hostname !== '') {
    if (
      !/%(?![\da-f]{2})/i.test(url) &&
      /^(\/\d*)?$/.test(parsed.pathname) &&
      parsed.hash === '' &&
      !parsed.search.includes('@')
    )
      return { url, name, host: parsed.host };
  }
  const cure = 'Write redis://:PASSWORD@HOST:6379, or rediss:// for TLS, with odd characters percent-encoded.';
  throw new MercerError('invalid-option', `${caller} is not a Redis URL. ${cure}`);
}

/** The errors of ioredis can carry the command that failed, so only this much of them is passed on. */
export function reasonOf(error: unknown): string {
  const { code, message = '' } = error as { code?: string; message?: string };
  return /^(WRONGPASS|NOAUTH)|AUTH/.test(message)
    ? 'the password is wrong or missing'
    : (code ?? message.replace(/\.$/, ''));
}

export function unreachable({ host }: Place, reason: string): MercerError {
  const cure = 'Check that it runs, and check the URL.';
  return new MercerError('unavailable', `Cannot reach Redis at ${host}: ${reason}. ${cure}`);
}

export const pause = (milliseconds: number): Promise<void> =>
  new Promise((resolve) => setTimeout(resolve, milliseconds).unref());

async function loadPackages(): Promise<{ bull: typeof BullMQ; Client: typeof Redis }> {
  try {
    const [bull, redis] = await Promise.all([import('bullmq'), import('ioredis')]);
    return { bull, Client: redis.Redis };
  } catch (cause) {
    const message = 'The queue needs two more packages. Run: npm install bullmq ioredis';
    throw new MercerError('unsupported-runtime', message, { cause });
  }
}

export type Role = 'callers' | 'workers';

/** A connection that has been made once. From then on it reconnects by itself, and commands wait for it. */
export class Store {
  readonly bull: typeof BullMQ;
  readonly redis: Redis;
  readonly queue: BullMQ.Queue<JobMessage>;
  readonly place: Place;
  readonly prefix = PREFIX;

  private constructor(bull: typeof BullMQ, redis: Redis, place: Place) {
    [this.bull, this.redis, this.place] = [bull, redis, place];
    this.queue = new bull.Queue<JobMessage>(place.name, {
      connection: redis,
      prefix: PREFIX,
      streams: { events: { maxLen: 100 } },
    });
    this.queue.on('error', () => undefined);
  }

  static async open(place: Place, patienceSeconds: number): Promise<Store> {
    const { bull, Client } = await loadPackages();
    let connected = false;
    const redis = new Client(place.url, {
      lazyConnect: true,
      maxRetriesPerRequest: null,
      disconnectTimeout: 100,
      retryStrategy: () => (connected ? BEAT_MILLISECONDS / 2 : null),
    });
    const problem = await new Promise<string | undefined>((resolve) => {
      redis.on('error', (error) => resolve(reasonOf(error)));
      void pause(1000 * patienceSeconds).then(() => resolve('it does not answer'));
      redis
        .connect()
        .then(() => redis.ping())
        .then(
          () => resolve(undefined),
          (error: unknown) => resolve(reasonOf(error)),
        );
    });
    if (problem !== undefined) {
      redis.disconnect();
      throw unreachable(place, problem);
    }
    connected = true;
    return new Store(bull, redis, place);
  }

  /** Beside BullMQ's own keys, not among them. */
  key(kind: 'data' | 'call' | 'replies' | Role, id = ''): string {
    return `${PREFIX}:${this.place.name}.${kind}:${id}`;
  }

  /** By the server's clock, since the machines' own may differ. */
  private async now(): Promise<number> {
    // They come as text, whatever the types say.
    const [seconds, microseconds] = (await this.redis.time()).map(Number);
    return 1000 * seconds + microseconds / 1000;
  }

  async announce(role: Role, ids: readonly string[]): Promise<void> {
    const [key, until] = [this.key(role), (await this.now()) + PRESENCE_MILLISECONDS];
    await this.redis
      .multi()
      .zadd(key, ...ids.flatMap((id) => [until, id]))
      .expire(key, EXPIRY_SECONDS)
      .exec();
  }

  async present(role: Role): Promise<number> {
    await this.redis.zremrangebyscore(this.key(role), '-inf', await this.now());
    return this.redis.zcard(this.key(role));
  }

  /** Deletes `keys`, and BullMQ's too if no caller is left. Without an answer from Redis, the keys are left to expire. */
  async leave(role: Role, ids: readonly string[], keys: readonly string[]): Promise<void> {
    const tidy = async (): Promise<void> => {
      await this.redis.zrem(this.key(role), ...ids);
      if ((await this.present('callers')) === 0) await this.queue.obliterate({ force: true });
      if (keys.length > 0) await this.redis.del(...keys);
    };
    if (this.redis.status === 'ready')
      await Promise.race([tidy().catch(() => undefined), pause(FAREWELL_MILLISECONDS)]);
    void this.queue.close().catch(() => undefined);
    this.redis.disconnect();
  }
}

/** Calls `beat` at once and then regularly, never twice at a time. Gives the function that ends it. */
export function everyBeat(beat: () => Promise<void>): () => void {
  let busy = false;
  const tick = (): void => {
    if (busy) return;
    busy = true;
    // A failure means that Redis is away, which callers notice by the beats that they miss.
    void beat()
      .catch(() => undefined)
      .finally(() => (busy = false));
  };
  const timer = setInterval(tick, BEAT_MILLISECONDS);
  tick();
  return () => clearInterval(timer);
}
