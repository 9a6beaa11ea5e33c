// `mercer changes --follow`.

import { createInterface } from 'node:readline';
import { MercerError } from '../../core/errors.js';
import type { Matrix } from '../../core/matrix.js';
import type { Monitor } from '../../models/monitor/index.js';
import { readModel, requireLoadableSize } from '../../models/saved/load.js';
import { saveModel } from '../../models/saved/save.js';
import { monitorChanges } from '../../tasks/monitor-changes.js';
import { readSignalFile } from '../arguments.js';
import { checkOutputs, readInput, writeOutput } from '../files.js';
import { runTask, type TaskFlags } from '../task.js';
import { printLines } from '../terminal.js';
import { LineReader } from './lines.js';
import { Watcher } from './watcher.js';

export interface FollowFlags extends TaskFlags {
  readonly reference?: string;
  readonly warmup?: number;
  readonly resume?: string;
  readonly falseAlarmEvery?: number;
}

export const WARM_UP = 200;
const SIGNALS = ['SIGINT', 'SIGTERM'] as const;

function warn(messages: readonly string[]): void {
  printLines(
    messages.map((message) => `warning: ${message}`),
    process.stderr,
  );
}

function start(reference: Matrix, name: string, firstRow: number, flags: FollowFlags): Monitor {
  const { falseAlarmEvery, seed } = flags;
  const monitor = runTask(flags, { reference: name }, () =>
    monitorChanges({ reference, falseAlarmEvery, firstRow, seed }),
  );
  warn(monitor.diagnostics.warnings.map(({ message }) => message));
  return monitor;
}

async function givenMonitor(flags: FollowFlags): Promise<Monitor | undefined> {
  const { reference, resume } = flags;
  if (reference === '-' || resume === '-')
    throw new MercerError(
      'invalid-option',
      'Standard input holds the stream. Name a file, or use --warmup to learn from its first rows.',
    );
  if (reference !== undefined) return start((await readSignalFile(reference, flags)).data, reference, 0, flags);
  if (resume === undefined) return undefined;
  const model = readModel(
    resume,
    new TextDecoder().decode(await readInput(resume, (size) => requireLoadableSize(resume, size))),
  );
  if (model.kind === 'monitor') return model;
  throw new MercerError(
    'invalid-model',
    `${resume} holds a ${model.kind}, not a monitor. Name a file written by mercer changes --follow --save.`,
  );
}

/** Until the input ends, a signal arrives, or the output's reader goes away. */
function readLines(take: (line: string) => void): Promise<void> {
  return new Promise((resolve, reject) => {
    const lines = createInterface({ input: process.stdin, crlfDelay: Infinity });
    const stop = (): void => {
      lines.removeAllListeners('line');
      process.stdin.destroy();
      resolve();
    };
    // The handlers stay, so that a second signal cannot cut the saving short.
    for (const signal of SIGNALS) process.on(signal, stop);
    process.stdout.on('error', stop);
    process.stderr.on('error', stop);
    lines.on('close', stop).on('error', reject);
    lines.on('line', (line) => {
      try {
        take(line);
      } catch (cause) {
        reject(cause instanceof Error ? cause : new Error(String(cause)));
        stop();
      }
    });
  });
}

export async function follow(flags: FollowFlags): Promise<void> {
  const { save, reference, warmup: rows = WARM_UP } = flags;
  checkOutputs(reference === undefined ? [] : [reference], { save });
  const watcher = new Watcher(new LineReader(flags), await givenMonitor(flags), {
    rows,
    start: (first) => start(first, 'the reference', first.rows, flags),
  });
  await readLines((line) => watcher.take(line));
  const undone = watcher.finish();
  if (undone !== undefined) warn([undone]);
  if (save === undefined) return;
  if (watcher.monitor) writeOutput(save, [saveModel(watcher.monitor), '\n']);
  else warn([`There is no monitor yet, so ${save} was not written.`]);
}
