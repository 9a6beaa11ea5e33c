// Moves a command's work to a pool, once it has shown itself to be long.

import type { Command } from 'commander';
import { runWhileShort, withRunner } from '../core/jobs.js';
import { wholeNumber } from '../core/options.js';
import { coreCount } from '../parallel/runtime.js';
import { numberBy } from './arguments.js';

/** Starting threads, and making the call again on them, must be worth it. */
const LONG_MILLISECONDS = 1000;

export interface WorkerFlags {
  readonly workers?: number;
}

/** Calls a public function of the library, here or on a pool. */
export type Share = <Args extends unknown[], Result>(
  task: (...args: Args) => Result,
  ...args: NoInfer<Args>
) => Promise<Result>;

class Long extends Error {}

export function addWorkersFlag(command: Command): Command {
  const help = 'threads for restarts, permutations and tuning (default: all cores, if the work is long)';
  return command.option('--workers <count>', help, numberBy(wholeNumber(1, 1024)));
}

/** The result, unless a stage of jobs turns out long. */
function tryHere<Result>(work: () => Result): { result: Result } | undefined {
  const started = performance.now();
  try {
    const result = withRunner((stage) => {
      const { results } = runWhileShort(stage, LONG_MILLISECONDS + 4 * (performance.now() - started));
      if (results.length < stage.total) throw new Long();
      return results;
    }, work);
    return { result };
  } catch (error) {
    if (error instanceof Long) return undefined;
    throw error;
  }
}

export function sharing({ workers }: WorkerFlags): Share {
  return async (task, ...args) => {
    if ((workers ?? coreCount()) === 1) return task(...args);
    const here = workers === undefined ? tryHere(() => task(...args)) : undefined;
    if (here) return here.result;
    const [{ createPool }, { nameOf }] = await Promise.all([
      import('../parallel/index.js'),
      import('../parallel/library.js'),
    ]);
    const pool = createPool({ workers });
    try {
      return await (pool.run as (name: unknown, ...args: unknown[]) => Promise<ReturnType<typeof task>>)(
        nameOf(task),
        ...args,
      );
    } finally {
      await pool.close();
    }
  };
}
