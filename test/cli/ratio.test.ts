import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { historyWeights, importanceWeights, scoreOutliers } from '../../src/index.js';
import { mercer, scratchFolder } from '../support/command.js';
import { expectClose, gaussian, list } from '../support/plain.js';

const sample = (rows, seed, shift) =>
  gaussian(rows, 3, seed).map(([a, b, c]) => ({ '<a>': a + shift, b, kind: c > 0 ? 'up' : 'down' }));
const [OLD, NEW] = [sample(150, 1, 0), sample(120, 2, 1)];
const csv = (rows, names = Object.keys(rows[0])) =>
  [names, ...rows.map((row) => names.map((name) => row[name]))].join('\n');

function folderWith(files) {
  const folder = scratchFolder();
  for (const [name, text] of Object.entries({
    'old.csv': csv(OLD),
    'new.csv': csv(NEW, ['kind', 'b', '<a>']),
    ...files,
  }))
    writeFileSync(join(folder, name), text);
  const run = (line, input) => mercer(folder, line.split(' '), input);
  return {
    run,
    json: (line) => JSON.parse(run(`${line} --json`).stdout),
    read: (name) => readFileSync(join(folder, name), 'utf8'),
  };
}

describe('mercer drift', () => {
  it('matches columns by name, and says which moved', () => {
    const { run, read } = folderWith();
    const { stdout } = run(
      'drift old.csv - --out d.csv --plot d.svg',
      csv(NEW, ['kind', 'b', '<a>'])
        .toUpperCase()
        .replace(/UP|DOWN/g, (word) => word.toLowerCase()),
    );
    expect(stdout).toMatch(/has drifted: p = 0.001.*\n1 of 3 columns moved:\n\n.*\n {2}<a> /);
    expect(read('d.csv')).toMatch(/^column,distance,p,drifted\r?\n<a>,.*,true/);
    expect(read('d.svg')).toContain('&#60;a&#62;');
    expect(run('drift old.csv old.csv').stdout).toContain('No sign of drift');
  });

  it('refuses files with other columns, until the shared ones are chosen', () => {
    const { run, json } = folderWith({ 'less.csv': csv(NEW, ['b', 'kind']) });
    for (const files of ['old.csv less.csv', 'less.csv old.csv'])
      expect(run(`drift ${files}`).stderr).toMatch(/"<a>" of old.csv has no match in less.csv.*--columns/);
    expect(json('drift old.csv less.csv --columns b,kind').features.map(({ column }) => column)).toEqual(['b', 'kind']);
  });

  it('goes by position without a header, and says so', () => {
    const { json } = folderWith({ 'bare.csv': csv(NEW).replace(/.*\n/, '') });
    const { notes, features } = json('drift bare.csv old.csv');
    expect(notes).toContain('Matched the columns by position, not by name.');
    expect(features[0]).toMatchObject({ column: '<a>', drifted: true });
  });
});

describe('mercer outliers', () => {
  const today = [...sample(60, 3, 0), { '<a>': 9, b: -9, kind: 'up' }];
  const files = { 'today.csv': csv(today.map((row, i) => ({ id: `r${i}`, ...row }))) };

  it("gives the library's scores, and a model that repeats them", () => {
    const { run, json, read } = folderWith(files);
    const { stdout } = run('outliers today.csv --reference old.csv --save m.json --out s.csv --plot s.svg');
    expect(stdout).toMatch(/row +score +id\n +61 +[\d.]+ +r60\n/);
    expect(read('s.csv').trim().split('\n').at(-1)).toMatch(/^r60,.*,true/);
    const { scores, outliers } = json('apply m.json today.csv');
    expect([scores, outliers[0]]).toEqual([Array.from(scoreOutliers(today, { reference: OLD }).scores), 60]);
  });

  it('keeps the strangest row in a plot of many', () => {
    const rows = gaussian(9000, 2).map(([a, b], i) => ({ a: i === 77 ? 99 : a, b }));
    const { run, read } = folderWith({ 'many.csv': csv(rows) });
    run('outliers many.csv --plot s.svg');
    const heights = [...read('s.svg').matchAll(/cy="([\d.]+)" r="2"/g)].map((found) => Number(found[1]));
    expect([heights.length, heights.filter((y) => y < 100).length]).toEqual([4000, 1]);
  });

  it('never writes over the reference, and says what a ratio needs', () => {
    const { run, read } = folderWith(files);
    expect(run('outliers today.csv --reference old.csv --out old.csv').status).not.toBe(0);
    expect(read('old.csv')).toBe(csv(OLD));
    expect(run('outliers today.csv --method ulsif').stderr).toContain('--method ulsif needs a --reference');
  });
});

describe('mercer weights', () => {
  it("gives the library's weights, and leaves out a column that the test lacks", () => {
    const { json } = folderWith({ 'train.csv': csv(OLD.map((row) => ({ ...row, outcome: 2 * row.b }))) });
    const { weights, notes } = json('weights train.csv new.csv');
    expectClose(weights, importanceWeights({ train: OLD, test: NEW }).weights, 1e-9);
    expect(notes).toEqual(['The column "outcome" of train.csv has no match in new.csv, and was left out.']);
  });

  it('weights a history', () => {
    const rows = list(200, (t) => ({ x: Math.sin(t), y: t < 80 === Math.sin(t) < 0 ? 'a' : 'b' }));
    const { weights } = folderWith({ 'h.csv': csv(rows) }).json('weights h.csv --history --target y --recent 40');
    const plain = historyWeights(
      rows.map(({ x }) => ({ x })),
      rows.map(({ y }) => y),
      { recent: 40 },
    );
    expect(weights).toEqual(Array.from(plain.weights));
  });

  it.each([
    ['old.csv', /Name a second file/],
    ['old.csv --history', /Name it with --target/],
    ['old.csv new.csv --history', /takes one file/],
    ['old.csv new.csv --recent 5', /go with --history/],
    ['old.csv new.csv --method tsjd', /does not work without --history/],
    ['- -', /only one of the tables/],
  ])('explains what is wrong with %s', (line, message) => {
    const { status, stderr } = folderWith().run(`weights ${line}`, '');
    expect(stderr).toMatch(message);
    expect(status).not.toBe(0);
  });
});
