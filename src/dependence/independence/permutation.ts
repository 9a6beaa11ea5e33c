import { scope } from '../../../bindings/workspace.js';
import type { Reporter } from '../../core/diagnostics.js';
import { runJobs } from '../../core/jobs.js';
import { Random } from '../../core/random.js';

/** Equal statistics can differ in their last digits when the rows are added up in another order. */
const TIE = 1e-9;
export const MOST_PERMUTATIONS = 10_000_000;
/** Enough that a job's own copy of the rows costs little beside its draws. */
export const DRAWS_PER_JOB = 64;

export interface TestRun {
  readonly draws: number;
  readonly random: Random;
  readonly report: Reporter;
}

/** Opens a job: gives a function from the number of a draw to its statistic, on a copy of whatever it shuffles. */
export type NullDraws = (random: Random) => (draw: number) => number;

/** (1 + the null draws at or above the observed statistic)/(1 + all draws), which is never 0. */
export function pValueAmong(observed: number, nullValues: Float64Array): number {
  const reached = nullValues.filter((value) => value >= observed - TIE * Math.abs(observed) - 1e-15).length;
  return (1 + reached) / (1 + nullValues.length);
}

export function monteCarloTest(
  observed: number,
  open: NullDraws,
  { draws, random, report }: TestRun,
): { pValue: number; nullValues: Float64Array } {
  const seed = random.integer(2 ** 32);
  const job = (number: number): Float64Array =>
    scope(() => {
      const [first, drawNull] = [number * DRAWS_PER_JOB, open(new Random(seed, number))];
      return new Float64Array(Math.min(DRAWS_PER_JOB, draws - first)).map((_, k) => drawNull(first + k));
    });
  const nullValues = new Float64Array(draws);
  runJobs('permuting', Math.ceil(draws / DRAWS_PER_JOB), job, report).forEach((values, number) =>
    nullValues.set(values, number * DRAWS_PER_JOB),
  );
  return { pValue: pValueAmong(observed, nullValues), nullValues };
}
