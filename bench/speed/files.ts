import { execFileSync } from 'node:child_process';
import { appendFileSync, mkdtempSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { range } from '../../src/core/lists.js';
import { type Row, speedRow } from './measure.js';
import type { Python } from './peers.js';
import { mixedSignals } from './signals.js';

const FILE_BYTES = 100e6;
const COLUMNS = 16;

function writeLargeCsv(path: string): number {
  const { data } = mixedSignals(20_000, COLUMNS);
  const block = data
    .toArray()
    .map((row) => `${row.map((value) => value.toFixed(6)).join()}\n`)
    .join('');
  appendFileSync(
    path,
    `${range(COLUMNS)
      .map((j) => `channel ${String(j)}`)
      .join()}\n`,
  );
  while (statSync(path).size < FILE_BYTES) appendFileSync(path, block);
  return statSync(path).size;
}

/** Each reads the file once: at several seconds, noise matters little. */
export async function* filesSuite(python: Python | undefined): AsyncGenerator<Row> {
  const folder = mkdtempSync(join(tmpdir(), 'mercer-bench-'));
  try {
    const path = join(folder, 'large.csv');
    const size = writeLargeCsv(path);
    const output = execFileSync(process.execPath, ['scripts/run.mjs', 'bench/speed/read-file.ts', path], {
      encoding: 'utf8',
    });
    const { milliseconds, peakBytes } = JSON.parse(output) as { milliseconds: number; peakBytes: number };
    const work = `readTable, ${(size / 1e6).toFixed(0)} MB of CSV in ${String(COLUMNS)} columns`;
    for (const [reader, target] of [
      ['genfromtxt', 1],
      ['loadtxt', undefined],
    ] as const) {
      const peer = await python?.ask('read_csv', { reader, path });
      yield speedRow(work, milliseconds, `${peer?.version ?? 'NumPy'} ${reader}`, peer?.milliseconds ?? NaN, target);
    }
    yield {
      work: `${work}, peak memory of the process`,
      ours: `${(peakBytes / 1e6).toFixed(0)} MB`,
      against: '',
      result: `${(peakBytes / size).toFixed(1)}× the file`,
      target: { text: 'under 4×', met: peakBytes < 4 * size },
    };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
