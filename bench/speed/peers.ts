// The libraries that we compare against. Each is optional: one that is not installed is reported as such.

import { type ChildProcessWithoutNullStreams, spawn, spawnSync, type SpawnSyncReturns } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { createInterface } from 'node:readline';
import type { Matrix } from '../../src/index.js';

const PEERS = resolve('bench/peers');
const ONE_THREAD = { ...process.env, OMP_NUM_THREADS: '1', OPENBLAS_NUM_THREADS: '1', MKL_NUM_THREADS: '1' };

/** A package from `bench/peers`, with its name and version. */
export function npmPeer(name: string): { label: string; exports: unknown } | undefined {
  try {
    const { version } = JSON.parse(readFileSync(join(PEERS, 'node_modules', name, 'package.json'), 'utf8')) as {
      version: string;
    };
    return { label: `${name} ${version}`, exports: createRequire(join(PEERS, 'package.json'))(name) };
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOENT') return undefined;
    throw error;
  }
}

/** Hands a matrix to another process as a file of raw row-major f64. */
async function withRawFile<Result>({ data }: Matrix, use: (path: string) => Result | Promise<Result>): Promise<Result> {
  const folder = mkdtempSync(join(tmpdir(), 'mercer-bench-'));
  try {
    writeFileSync(join(folder, 'matrix'), data);
    return await use(join(folder, 'matrix'));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export interface PythonAnswer {
  readonly version: string;
  readonly milliseconds: number;
  readonly unmixing: number[][];
}

/** `bench/peers/server.py`, on one thread. It times its own work, so the pipe costs it nothing. */
export class Python {
  private readonly child: ChildProcessWithoutNullStreams;
  private readonly answers: AsyncIterator<string>;

  private constructor(command: string) {
    this.child = spawn(command, [join(PEERS, 'server.py')], { env: ONE_THREAD });
    this.child.stderr.pipe(process.stderr);
    this.answers = createInterface({ input: this.child.stdout })[Symbol.asyncIterator]();
  }

  /** Debian's packages install for the system's Python, which may not be first on the path. */
  static start(): Python | undefined {
    const commands = [process.env.PYTHON, 'python3', '/usr/bin/python3'].filter((command) => command !== undefined);
    const found = commands.find((command) => spawnSync(command, ['-c', 'import sklearn']).status === 0);
    return found === undefined ? undefined : new Python(found);
  }

  async ask<Extra = unknown>(job: string, parameters: object = {}): Promise<PythonAnswer & Extra> {
    this.child.stdin.write(`${JSON.stringify({ job, ...parameters })}\n`);
    const answer = await this.answers.next();
    if (answer.done) throw new Error(`The Python peer stopped during ${job}.`);
    return JSON.parse(answer.value) as PythonAnswer & Extra;
  }

  async load(name: string, matrix: Matrix): Promise<void> {
    await withRawFile(matrix, (path) => this.ask('load', { name, path, cols: matrix.cols }));
  }

  stop(): void {
    this.child.stdin.end();
  }
}

/** Times a job of `timings.R` on X, if R and the job's package are installed. */
export function rPeer(
  library: string,
  job: string,
  X: Matrix,
  settings: readonly number[],
): { label: string; reported: () => Promise<{ milliseconds: number }> } | undefined {
  const run = (...args: string[]): SpawnSyncReturns<string> =>
    spawnSync('Rscript', args, { env: ONE_THREAD, encoding: 'utf8' });
  const version = run('-e', `cat(format(packageVersion("${library}")))`);
  if (version.status !== 0) return undefined;
  const time = (path: string): { milliseconds: number } => {
    const numbers = [X.rows, X.cols, ...settings].map(String);
    const { stdout, stderr, status } = run(join(PEERS, 'timings.R'), job, path, ...numbers);
    if (status !== 0) throw new Error(stderr);
    return { milliseconds: Number(stdout) };
  };
  return { label: `${library} ${version.stdout}`, reported: () => withRawFile(X, time) };
}
