import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { simulatedRecording } from '../../src/datasets/index.js';
import { separate } from '../../src/index.js';
import { mercer, scratchFolder } from '../support/command.js';
import { beatsPerMinute, itWithData } from '../support/data.js';
import { inPlainWorkspace } from '../support/hostile-workspace.js';
import { transposed } from '../support/plain.js';

const { data } = simulatedRecording({ rows: 1000 });
const CSV = `t,a,b,c,d\n${data
  .toArray()
  .map((row, i) => [i / 250, ...row].join())
  .join('\n')}\n`;

function folderWith(content) {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'in.csv'), content);
  return folder;
}

function readOutput(folder) {
  const [header, ...lines] = readFileSync(join(folder, 'out.csv'), 'utf8').trim().split('\n');
  return { header, rows: lines.map((line) => line.split(',').map(Number)) };
}

for (const file of ['foetal-ecg/foetal_ecg.dat', 'foetal-ecg/foetal_ecg_cr.dat']) {
  itWithData(file, "finds the foetus's heartbeat and the mother's", (path) => {
    const folder = scratchFolder();
    const { status, stdout, stderr } = mercer(folder, ['separate', path, '--out', 'out.csv', '--plot', 'sources.svg']);
    expect([status, stderr]).toEqual([0, expect.not.stringContaining('did not converge')]);
    expect(stdout).toMatch(/2,500 rows of 8 signals[^]*Left column 1 out of the fit/);
    const rates = transposed(readOutput(folder).rows).slice(1).map(beatsPerMinute);
    expect(rates.filter((rate) => Math.abs(rate - 134) < 3).length).toBeGreaterThanOrEqual(1);
    expect(rates.filter((rate) => Math.abs(rate - 81) < 3).length).toBeGreaterThanOrEqual(2);
    expect(readFileSync(join(folder, 'sources.svg'), 'utf8').match(/<path /g)).toHaveLength(16);
  });
}

it("writes the library's sources as CSV, beside the time column", () => {
  const folder = folderWith(CSV);
  expect(
    mercer(folder, [
      'separate',
      'in.csv',
      '--out',
      'out.csv',
      '--components',
      '3',
      '--method',
      'fastica',
      '--seed',
      '2',
    ]).status,
  ).toBe(0);
  const expected = separate(data, { components: 3, method: 'fastICA', seed: 2 }).sources.toArray();
  expect(readOutput(folder)).toEqual({
    header: 't,source 1,source 2,source 3',
    rows: expected.map((row, i) => [i / 250, ...row]),
  });
});

it.each(['adaptiveICA', 'fastICA', 'picard', 'jade', 'sobi', 'kernelICA', 'fastKICA'])(
  'takes --method %s',
  (method) => {
    const report = JSON.parse(mercer(folderWith(CSV), ['separate', 'in.csv', '--json', '--method', method]).stdout);
    expect([report.method, report.sources]).toEqual([
      method,
      inPlainWorkspace(() => separate(data, { method })).sources.toArray(),
    ]);
  },
);

it('prints JSON and nothing else, from standard input too', () => {
  const { stdout, stderr } = mercer(scratchFolder(), ['separate', '-', '--json'], CSV);
  const { sources, model, method, diagnostics } = inPlainWorkspace(() => separate(data));
  expect(JSON.parse(stdout)).toMatchObject({
    method,
    diagnostics,
    timeColumn: 't',
    columns: ['a', 'b', 'c', 'd'],
    sources: sources.toArray(),
    model: { mixing: model.mixing.toArray() },
  });
  expect(stderr).toBe('');
});

it('warns when it does not converge, and lets no name steer the terminal', () => {
  const { status, stdout, stderr } = mercer(folderWith(CSV.replace('a,b,c,d', 'a\x1b[2J,b\x1b[2J,c\x1b[2J,d\x1b[2J')), [
    'separate',
    'in.csv',
    '--max-iterations',
    '1',
  ]);
  expect([status, stderr]).toEqual([0, expect.stringMatching(/^warning: .*did not converge/)]);
  expect([stdout.includes('\x1b'), stdout.includes('\\u001b[2J')]).toEqual([false, true]);
});

it.each([
  [1, CSV.replace('\n0.008,', '\n0.008,x'), [], /in\.csv: Line 4 has "x.*column 2 \("a"\)/],
  [1, '1,2\n1,2\n1,2\n', [], /rank 0/],
  [1, '1,5,3,9\n4,2,6,1\n', [], /each channel in a column/],
  [1, CSV, ['--plot', 'nowhere/p.svg'], /Cannot write nowhere\/p\.svg/],
  [2, CSV, ['--components', '9'], /at most 4/],
  [2, CSV, ['--components', 'two'], /whole number/],
  [2, CSV, ['--method', 'fastIKA'], /Did you mean fastICA/],
  [2, CSV, ['--plto', 'p.svg'], /unknown option.*--plot/],
  [2, CSV, ['--plot', './in.csv'], /overwrite an input/],
  [2, CSV, ['--plot', 'out.csv'], /overwrite the file of --out/],
  [2, CSV, ['--plot', 'p.png'], /SVG/],
  [2, CSV, ['--save', 'in.csv'], /overwrite an input/],
  [1, CSV, ['--save', 'nowhere/m.json'], /Cannot write nowhere\/m\.json/],
])('exits with %i and one line, and touches no file (case %#)', (code, content, args, message) => {
  const folder = folderWith(content);
  writeFileSync(join(folder, 'out.csv'), 'kept');
  const { status, stdout, stderr } = mercer(folder, ['separate', 'in.csv', '--out', 'out.csv', ...args]);
  expect(stderr).toMatch(message);
  expect([status, stdout, stderr]).toEqual([code, '', expect.stringMatching(/^mercer: .*\n$/)]);
  expect(readdirSync(folder).map((name) => readFileSync(join(folder, name), 'utf8'))).toEqual([content, 'kept']);
});

it('has help, and names a missing file', () => {
  const folder = scratchFolder();
  expect(mercer(folder, ['separate', '--help'])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/--out[^]*--plot[^]*--json[^]*--components[^]*--method/),
  });
  expect(mercer(folder, [])).toMatchObject({ status: 2, stderr: expect.stringContaining('separate') });
  expect(mercer(folder, ['separate', 'gone.csv'])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/Cannot read gone\.csv/),
  });
});
