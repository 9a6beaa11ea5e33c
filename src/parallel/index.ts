// mercer/parallel: the library's functions on a pool of threads.

import { nonNegativeNumber, readOptions, type Rules, wholeNumber } from '../core/options.js';
import { Crew } from './crew.js';
import { type Executor, executorOn } from './executor.js';
import { coreCount } from './runtime.js';
import { requireThreads } from './thread.js';

export type { ArgumentsOf, Executor, FunctionName } from './executor.js';

export interface PoolOptions {
  /** The most threads. Each holds its own copy of a call's data. Default: one for each core. */
  readonly workers?: number | undefined;
  /** Milliseconds of work below which jobs stay on one thread. It never changes a result. Default: 10. */
  readonly shareAbove?: number | undefined;
}

const rules: Rules<PoolOptions> = { workers: wholeNumber(1, 1024), shareAbove: nonNegativeNumber };

/**
 * A pool of Node's worker threads, or of Web Workers. It keeps long fits off the calling thread, and spreads their
 * restarts, permutations and other jobs over the cores.
 *
 * @example
 * const pool = createPool();
 * const model = await pool.run('kernelICA', X, { restarts: 8, signal });
 * await pool.close();
 */
export function createPool(options?: PoolOptions): Executor {
  const { workers = coreCount(), shareAbove = 10 } = readOptions('createPool', options, rules);
  requireThreads();
  const crew = new Crew(workers);
  return executorOn(crew, workers === 1 && shareAbove > 0 ? Number.MAX_VALUE : shareAbove, () => crew.close());
}
