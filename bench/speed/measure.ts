// Timing, and the rows of the report.

import { spawnSync } from 'node:child_process';
import { Bench } from 'tinybench';
import type { Matrix } from '../../src/index.js';
import type { Python } from './peers.js';

const ROUNDS = 3;

/** Work that is timed here, or a peer in another process that reports its own milliseconds. */
export type Contender = (() => unknown) | { readonly reported: () => Promise<{ milliseconds: number }> } | undefined;

export interface Row {
  readonly work: string;
  readonly ours: string;
  readonly against: string;
  readonly result: string;
  readonly target?: { readonly text: string; readonly met: boolean | undefined };
}

export type Suite = (python: Python | undefined) => AsyncGenerator<Row> | Generator<Row>;

export function median(values: readonly number[]): number {
  return [...values].sort((a, b) => a - b)[values.length >> 1];
}

/** The median milliseconds of each contender; NaN for a missing one. They take turns, so drift affects all alike. */
export async function race(contenders: readonly Contender[]): Promise<number[]> {
  const samples = contenders.map((): number[] => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, contender] of contenders.entries()) {
      if (contender === undefined) continue;
      const bench = new Bench({
        time: 400,
        iterations: 2,
        warmupTime: 0,
        warmupIterations: 1,
        retainSamples: true,
        throws: true,
      });
      if (typeof contender === 'function') bench.add('ours', () => void contender(), { async: false });
      else
        bench.add('peer', async () => ({ overriddenDuration: (await contender.reported()).milliseconds }), {
          async: true,
        });
      const [{ result }] = await bench.run();
      if (result.state === 'completed') samples[index].push(result.latency.p50);
    }
  }
  return samples.map((times) => (times.length === 0 ? NaN : median(times)));
}

export function duration(milliseconds: number): string {
  return `${Number(milliseconds.toPrecision(3)).toLocaleString('en-US')} ms`;
}

/** A comparison of times. `atLeast` is the target for how many times as fast we are. */
export function speedRow(work: string, ours: number, peerName: string, peer: number, atLeast?: number): Row {
  const missing = Number.isNaN(peer);
  return {
    work,
    ours: duration(ours),
    against: `${peerName}: ${missing ? 'not installed' : duration(peer)}`,
    result: missing ? '' : `${(peer / ours).toFixed(2)}× as fast`,
    target:
      atLeast === undefined
        ? undefined
        : { text: `${String(atLeast)}×`, met: missing ? undefined : peer / ours >= atLeast },
  };
}

/** How the time grows with ten times the rows. */
export function scalingRow(work: string, large: number, small: number, atMost: number): Row {
  return {
    work,
    ours: duration(large),
    against: `a tenth of the rows: ${duration(small)}`,
    result: `${(large / small).toFixed(1)}× the time`,
    target: { text: `at most ${String(atMost)}×`, met: large / small <= atMost },
  };
}

export function memoryRow(work: string, extraBytes: number, underMegabytes: number): Row {
  return {
    work: `${work}, extra memory`,
    ours: `${(extraBytes / 1e6).toFixed(0)} MB`,
    against: '',
    result: '',
    target: { text: `under ${String(underMegabytes)} MB`, met: extraBytes / 1e6 < underMegabytes },
  };
}

/** By name: prepares a call on mixed signals of the size asked for, and gives the part that `firstCall` measures. */
export type FirstCalls = Readonly<Record<string, (X: Matrix) => () => unknown>>;

export interface ProbeResult {
  readonly milliseconds: number;
  /** The rise of the process's peak resident memory over the call. */
  readonly extraBytes: number;
}

/** Runs one call of `first-call.ts` in a new process, with cold code and untouched memory. */
export function firstCall(estimator: string, rows: number, components: number): ProbeResult {
  const command = [
    '--expose-gc',
    'scripts/run.mjs',
    'bench/speed/first-call.ts',
    estimator,
    String(rows),
    String(components),
  ];
  const runs = Array.from({ length: ROUNDS }, () => {
    const { stdout } = spawnSync(process.execPath, command, { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });
    return JSON.parse(stdout) as ProbeResult;
  });
  return {
    milliseconds: median(runs.map((run) => run.milliseconds)),
    extraBytes: Math.max(...runs.map((run) => run.extraBytes)),
  };
}
