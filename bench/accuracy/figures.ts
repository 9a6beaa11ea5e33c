// The rows of the report, and the experiment that most of them come from.

import { range, sumOver } from '../../src/core/lists.js';
import {
  amariIndex,
  type AmariOptions,
  benchmarkMixture,
  type BenchmarkMixtureOptions,
} from '../../src/datasets/index.js';
import type { LinearSeparation, Matrix } from '../../src/index.js';

export interface Estimate {
  readonly mean: number;
  readonly standardError: number;
}

export interface Figure {
  readonly what: string;
  readonly ours: Estimate;
  readonly published?: number | string;
  readonly bar?: { readonly text: string; readonly met: boolean };
}

export type Experiment = () => Generator<Figure>;

export type Experiments = Readonly<
  Record<
    string,
    {
      readonly run: Experiment;
      /** The folders of real data that it reads. */
      readonly needs?: readonly string[];
      /** It takes so long that it runs only when it is named. */
      readonly onRequest?: boolean;
    }
  >
>;

export function estimate(values: readonly number[]): Estimate {
  const n = values.length;
  const mean = sumOver(n, (k) => values[k]) / n;
  return { mean, standardError: Math.sqrt(sumOver(n, (k) => (values[k] - mean) ** 2) / (n * (n - 1))) };
}

/** With the standard error that a median of normal values would have. */
export function medianOf(values: readonly number[]): Estimate {
  return {
    mean: [...values].sort((a, b) => a - b)[values.length >> 1],
    standardError: 1.25 * estimate(values).standardError,
  };
}

/** A figure from one fixed data set. */
export function exactly(value: number): Estimate {
  return { mean: value, standardError: NaN };
}

export function atLeast({ mean }: Estimate, limit: number): Figure['bar'] {
  return { text: `at least ${String(limit)}`, met: mean >= limit };
}

export function atMost({ mean }: Estimate, limit: number): Figure['bar'] {
  return { text: `at most ${String(limit)}`, met: mean <= limit };
}

export function within({ mean }: Estimate, least: number, most: number): Figure['bar'] {
  const [from, to] = [least, most].map((bound) => String(Number(bound.toPrecision(3))));
  return { text: `${from} to ${to}`, met: mean >= least && mean <= most };
}

export function asGoodAs({ mean, standardError }: Estimate, published: number): Figure['bar'] {
  return { text: 'within 2 standard errors, or better', met: mean - 2 * standardError <= published };
}

export function sizeOf({ components = 2, rows = 1000 }: BenchmarkMixtureOptions): string {
  return `${String(components)} sources, ${rows.toLocaleString('en-US')} rows`;
}

/** 100 times the Amari error, and the iterations, over replicates with the seeds 0, 1, 2, … */
export function replicate(
  fit: (X: Matrix, seed: number) => LinearSeparation,
  mixture: BenchmarkMixtureOptions,
  replicates: number,
  scaling?: AmariOptions['scaling'],
): { errors: number[]; iterations: number[] } {
  const runs = range(replicates).map((seed) => {
    const { data, mixing } = benchmarkMixture({ ...mixture, seed });
    const { unmixing, diagnostics } = fit(data, seed);
    return [100 * amariIndex(unmixing, mixing, { scaling }), diagnostics.iterations];
  });
  return { errors: runs.map(([error]) => error), iterations: runs.map(([, iterations]) => iterations) };
}
