import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { readEdf, readTable, readWav, writeWav } from '../../src/io/index.js';
import { mercer, scratchFolder } from '../support/command.js';
import { namesIn, rowsOf, WORKBOOK } from '../support/files.js';
import { gaussian, list } from '../support/plain.js';

const VOICES = list(4000, (t) => [Math.sin(t / 9), ((t % 61) - 30) / 30]);
const MIX = writeWav(
  VOICES.map(([a, b]) => [0.5 * a + 0.3 * b, 0.2 * a - 0.6 * b]),
  { sampleRate: 8000 },
);

function folderWith(files) {
  const folder = scratchFolder();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return {
    run: (line, input) => mercer(folder, line.split(' '), input),
    read: (name) => readFileSync(join(folder, name)),
    folder,
  };
}

it('shows what was read from standard input, and each guess with its flag', () => {
  const { run } = folderWith({});
  expect(JSON.parse(run('inspect - --json', gzipSync(WORKBOOK)).stdout)).toMatchObject({
    format: 'xlsx',
    rows: 3,
    columns: ['day', 'a & é', 'b'],
    head: [
      ['2024-01-01', 1.5, 2],
      ['2024-01-01 18:00:00', -0.03, null],
      ['2024-01-03', 7, '#DIV/0!'],
    ],
    missing: [0, 0, 2],
  });
  const { stdout } = run('inspect -', 'Run 4\nt (ms);\x1b[2Jx\n0;1,5\n4;2\n8;0\n');
  expect(stdout).toMatch(/delimiter +; +--delimiter\n +header +line 2 .*\n +decimal +comma/);
  expect(stdout).toMatch(/sample-rate +250 /);
  expect(stdout).not.toContain('\x1b');
});

it('separates sound into sound, and writes each format by its name', () => {
  const { run, read } = folderWith({ 'mix.wav': MIX });
  for (const out of ['voices.wav', 'voices.edf', 'voices.jsonl.gz'])
    expect(run(`separate mix.wav --out ${out}`).status).toBe(0);
  const { sampleRate, channels } = readWav(read('voices.wav'));
  const sine = channels.map((values) =>
    Math.max(...VOICES.map(([a], t) => Math.abs(0.9 * Math.abs(a) - Math.abs(values[t])))),
  );
  expect([sampleRate, Math.min(...sine) < 0.03]).toEqual([8000, true]);
  expect(readEdf(read('voices.edf')).signals[1]).toMatchObject({ label: 'source 2', sampleRate: 8000 });
  const table = readTable(read('voices.jsonl.gz'));
  expect([namesIn(table), rowsOf(table)[8][0]]).toEqual([['time (s)', 'source 1', 'source 2'], 0.001]);
});

it('refuses an output that it cannot write before any work', () => {
  const { run, folder } = folderWith({ 'x.csv': VOICES.join('\n') });
  expect(run('separate x.csv --out y.xlsx')).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/End the name in .csv/),
  });
  expect(run('separate x.csv --out y.wav --save m.json').stderr).toMatch(/--sample-rate/);
  expect(existsSync(join(folder, 'm.json'))).toBe(false);
});

it('keeps output rows in step with the input when rows are dropped', () => {
  const rows = gaussian(200, 2).map((row, i) => [`00${i}`, ...row]);
  rows[2][1] = 'NA';
  rows[150][2] = 40;
  const { run, read } = folderWith({ 'x.csv': `id,a,b\n${rows.join('\n')}` });
  expect(run('outliers x.csv')).toMatchObject({ status: 1, stderr: expect.stringMatching(/Line 4 .*"a".*row 3/) });
  expect(run('outliers x.csv --missing drop').stdout).toMatch(/Dropped 1 row[^]*\n +151 /);
  const { outliers, scores, droppedRows } = JSON.parse(run('outliers x.csv --missing drop --json --out y.csv').stdout);
  expect([outliers[0], scores.length, scores[2], droppedRows]).toEqual([150, 200, null, [2]]);
  const lines = String(read('y.csv')).split('\n');
  expect([lines[3], lines[151]]).toEqual(['002,,', `00150,${scores[150]},true`]);
  run('separate x.csv --missing drop --out s.csv');
  expect(String(read('s.csv')).split('\n')[3]).toBe('002,,');
  expect(run('drift x.csv x.csv --missing fill').stdout).toMatch(/Filled 1 missing value/);
});
