// mercer/queue: the pool's interface on BullMQ and Redis, for more than one machine.

import { nonNegativeNumber, readOptions, type Rules } from '../core/options.js';
import { type Executor, executorOn } from '../parallel/executor.js';
import { Caller } from './caller.js';
import { placeOf, placeRules, secondsRule } from './redis.js';

export type { ArgumentsOf, Executor, FunctionName } from '../parallel/executor.js';
export { type ServeOptions, serveQueue, type Service } from './service.js';

export interface QueueOptions {
  /** Such as `redis://:password@host:6379`. */
  readonly url: string;
  /** Of the queue. Default: `'jobs'`. */
  readonly name?: string | undefined;
  /** How long a call waits while Redis is away, or while no worker is there. Default: 10. */
  readonly patienceSeconds?: number | undefined;
  /** Milliseconds of work below which jobs stay on one worker. It never changes a result. Default: 100. */
  readonly shareAbove?: number | undefined;
}

const rules: Rules<QueueOptions> = { ...placeRules, patienceSeconds: secondsRule, shareAbove: nonNegativeNumber };

/**
 * Runs the library's functions on the workers that `mercer worker` started. It connects at the first `run`.
 *
 * @example
 * const queue = connectQueue({ url: process.env.REDIS_URL });
 * const { weights } = await queue.run('kernelMeanMatching', { train, test });
 * await queue.close();
 */
export function connectQueue(options: QueueOptions): Executor {
  const { url, name, patienceSeconds = 10, shareAbove = 100 } = readOptions('connectQueue', options, rules);
  const caller = new Caller(placeOf('connectQueue: url', url, name), patienceSeconds);
  return executorOn(caller, shareAbove, () => caller.close());
}
