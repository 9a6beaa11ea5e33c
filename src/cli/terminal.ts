// Everything that the command prints. Users' text passes through `escapeControls`, so it cannot steer the terminal.

import cliProgress from 'cli-progress';
import type { Progress } from '../core/diagnostics.js';
import { escapeControls } from '../core/errors.js';

export function printLines(lines: readonly string[], stream: NodeJS.WriteStream = process.stdout): void {
  stream.write(lines.map((line) => `${escapeControls(line)}\n`).join(''));
}

export function printError(message: string): void {
  printLines([`mercer: ${message}`], process.stderr);
}

/** Rows of cells as lines, with the first `numberColumns` after the label aligned to the right. */
export function alignColumns(rows: readonly (readonly string[])[], numberColumns: number): string[] {
  const widths = rows[0].map((_, j) => Math.max(...rows.map((row) => row[j].length)));
  const pad = (cell: string, j: number): string =>
    j >= 1 && j <= numberColumns ? cell.padStart(widths[j]) : cell.padEnd(widths[j]);
  return rows.map((row) => `  ${row.map(pad).join('   ')}`.trimEnd());
}

/** Prints one JSON object. A top-level array is written an entry at a time, since it may not fit in one string. */
export function printJson(fields: Readonly<Record<string, unknown>>): void {
  // JSON.stringify leaves the C1 controls as they are, and their escapes are valid JSON.
  const encode = (value: unknown): string => escapeControls(JSON.stringify(value));
  let pending = '{';
  Object.entries(fields).forEach(([key, value], k) => {
    pending += `${k === 0 ? '' : ','}${encode(key)}:${Array.isArray(value) ? '[' : encode(value)}`;
    if (!Array.isArray(value)) return;
    value.forEach((entry, i) => {
      pending += `${i === 0 ? '' : ','}${encode(entry)}`;
      if (pending.length < 2 ** 20) return;
      process.stdout.write(pending);
      pending = '';
    });
    pending += ']';
  });
  process.stdout.write(`${pending}}\n`);
}

type OnProgress = (progress: Progress) => void;

/** A bar on standard error, if that is a terminal. `stop` clears it. */
export function startProgress(): { onProgress: OnProgress; stop: () => void } {
  if (!process.stderr.isTTY) return { onProgress: () => undefined, stop: () => undefined };
  const bar = new cliProgress.SingleBar(
    // The library is synchronous, so the bar must draw when told and leave Ctrl-C to the system.
    {
      format: '{stage} {bar} step {value} of at most {total}',
      barsize: 24,
      clearOnComplete: true,
      gracefulExit: false,
      linewrap: true,
      stream: process.stderr,
    },
    cliProgress.Presets.shades_classic,
  );
  bar.start(1, 0, { stage: 'starting' });
  const onProgress: OnProgress = ({ stage, completed, total }) => {
    bar.setTotal(total);
    bar.update(completed, { stage });
  };
  return { onProgress, stop: () => bar.stop() };
}

export function withProgress<Result>(work: (onProgress: OnProgress) => Result): Result {
  const { onProgress, stop } = startProgress();
  try {
    return work(onProgress);
  } finally {
    stop();
  }
}
