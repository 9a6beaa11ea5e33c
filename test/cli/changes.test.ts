import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { loadModel } from '../../src/index.js';
import { mercer, ROOT, scratchFolder } from '../support/command.js';
import { gaussian } from '../support/plain.js';

const day = (t) => new Date(Date.UTC(2020, 0, 1 + t)).toISOString().slice(0, 10);
const ROWS = gaussian(600, 2).map(([a, b], t) => ({ day: day(t), '<flow>': a + (t < 400 ? 0 : 9), heat: b }));
const HEADER = 'day,<flow>,heat';
const LINES = ROWS.map((row) => Object.values(row).join());
const csv = (lines) => [HEADER, ...lines, ''].join('\n');
const eventsIn = ({ stdout }) =>
  stdout
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));

function setUp() {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'in.csv'), csv(LINES));
  writeFileSync(join(folder, 'past.csv'), csv(LINES.slice(0, 200)));
  const read = (name) => readFileSync(join(folder, name), 'utf8');
  return { folder, read, run: (line, input) => mercer(folder, line.split(' '), input) };
}

it('names changes by the time column, and marks them in the plot and the table', () => {
  const { run, read } = setUp();
  expect(run('changes in.csv --plot p.svg --out o.csv').stdout).toMatch(new RegExp(`${day(400)} +400`));
  expect(read('p.svg')).toContain(`>${day(400)}</text>`);
  expect(read('p.svg')).not.toContain('<flow>');
  expect(
    read('o.csv')
      .split('\n')
      .slice(400, 402)
      .map((line) => line.trim().at(-1)),
  ).toEqual(['0', '1']);
  expect(JSON.parse(run('changes in.csv --json').stdout)).toMatchObject({ changePoints: [400], times: [day(400)] });
  expect(run('changes -', '5\n'.repeat(50)).stdout).toContain('No change');
});

it('follows text or JSON, and skips bad lines without harm', () => {
  const { run } = setUp();
  const clean = eventsIn(run('changes --follow', csv(LINES)));
  expect(clean).toMatchObject([{ kind: 'level', columns: ['<flow>'] }]);
  const [{ row, changePoint, score, time }] = clean;
  expect(row - 400).toSatisfy((delay) => delay >= 0 && delay < 10);
  expect(time).toBe(day(row));
  const dirty = run(
    'changes --follow',
    csv([...LINES.slice(0, 300), 'x,1', `${day(1)},NaN,1`, '{oops', ...LINES.slice(300)]),
  );
  expect(dirty.status).toBe(0);
  expect(dirty.stderr.match(/skipped line \d+/g)).toEqual([302, 303, 304].map((line) => `skipped line ${line}`));
  const records = run('changes --follow', ROWS.map((record) => JSON.stringify(record)).join('\n'));
  for (const result of [dirty, records]) expect(eventsIn(result)).toMatchObject([{ row, changePoint, score, time }]);
});

it('finds the header of a stream under a title, and asks about a decimal comma', () => {
  const { run } = setUp();
  const expected = [{ changePoint: 400, columns: ['<flow>'] }];
  expect(eventsIn(run('changes --follow', `Boiler room,,\n${csv(LINES)}`))).toMatchObject(expected);
  const continental = csv(LINES).replaceAll(',', ';').replaceAll('.', ',');
  expect(run('changes --follow', continental).stderr).toContain('--decimal comma');
  expect(eventsIn(run('changes --follow --decimal comma', continental))).toMatchObject(expected);
});

it('prints while the stream is open, saves on a signal, and resumes', async () => {
  const { folder, run, read } = setUp();
  expect(eventsIn(run('changes --follow --reference past.csv --save s.json', csv(LINES.slice(200, 390))))).toEqual([]);
  const flags = 'changes --follow --resume s.json --save s.json'.split(' ');
  const child = spawn(process.execPath, [join(ROOT, 'dist/esm/src/cli/main.js'), ...flags], { cwd: folder });
  child.stdin.write(csv(LINES.slice(390, 420)));
  const [printed] = await once(child.stdout, 'data');
  child.kill('SIGTERM');
  expect((await once(child, 'exit'))[0]).toBe(0);
  const [{ row, score }] = eventsIn(run('changes --follow --reference past.csv', csv(LINES.slice(200))));
  expect(JSON.parse(printed)).toMatchObject({ row, score });
  expect(loadModel(read('s.json'), 'monitor').nextRow()).toBe(220);
  expect(eventsIn(run('changes --follow --resume s.json', csv(LINES.slice(420))))).toEqual([]);
  expect(run('apply s.json in.csv').stderr).toContain('--resume s.json');
});

it.each(['changes', 'changes in.csv --follow', 'changes in.csv --save s.json', 'changes --follow --count 2'])(
  'refuses the usage "%s"',
  (line) => {
    expect(setUp().run(line, '').status).toBe(2);
  },
);
