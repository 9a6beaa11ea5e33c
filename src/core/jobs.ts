// The one way in which a method splits its work. Who runs the jobs, and where, is up to the runner in force.

import type { Reporter } from './diagnostics.js';
import { range } from './lists.js';

/** A set of jobs, numbered from 0. */
export interface Stage<Result = unknown> {
  /** For progress, in a few words. */
  readonly name: string;
  readonly total: number;
  readonly run: (number: number) => Result;
  /** Tells the caller how many are done. */
  readonly report: (completed: number) => void;
}

/** Gives the results of all of a stage's jobs, in order, or throws to leave the call. */
export type Runner = (stage: Stage) => readonly unknown[];

let runner: Runner | undefined;

/** Runs `work` with its stages given to `next`. Without one, they run here. */
export function withRunner<Result>(next: Runner | undefined, work: () => Result): Result {
  const previous = runner;
  runner = next;
  try {
    return work();
  } finally {
    runner = previous;
  }
}

export function runHere<Result>({ total, run, report }: Stage<Result>): Result[] {
  return range(total).map((number) => {
    report(number);
    return run(number);
  });
}

/**
 * The results of `total` independent jobs, in order. Other workers make the same call up to this point and run some of
 * the numbers, so:
 *
 * - A result is plain data, depends on the job's number alone, and is not changed afterwards. It holds no `Block`.
 * - A job changes nothing that lies outside it. For random numbers it takes `new Random(seed, number)`.
 *
 * Jobs that a job starts run where it does.
 */
export function runJobs<Result>(
  name: string,
  total: number,
  run: (number: number) => Result,
  report?: Reporter,
): readonly Result[] {
  const stage = { name, total, run, report: (completed: number) => report?.(name, completed, total) };
  const outer = runner;
  if (outer === undefined || total < 2) return runHere(stage);
  return withRunner(undefined, () => outer(stage)) as readonly Result[];
}

/**
 * Runs jobs from the first until those left are expected to take more than `milliseconds`. The time decides only where
 * jobs run, never what they give.
 */
export function runWhileShort(
  { total, run, report }: Stage,
  milliseconds: number,
): { results: unknown[]; each: number } {
  const [results, started]: [unknown[], number] = [[], performance.now()];
  for (let each = 0; ; each = (performance.now() - started) / results.length) {
    const left = total - results.length;
    if (left === 0 || (left > 1 && each * left >= milliseconds)) return { results, each };
    report(results.length);
    results.push(run(results.length));
  }
}
