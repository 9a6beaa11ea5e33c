import { readdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { simulatedRecording } from '../../src/datasets/index.js';
import { loadModel, Matrix, pca, saveModel } from '../../src/index.js';
import { mercer, scratchFolder } from '../support/command.js';

const { data } = simulatedRecording({ rows: 300 });
const ROWS = data.toArray();
const fitted = (names) => pca(new Matrix(data.rows, data.cols, data.data, names), { components: 3 });
const MODEL = saveModel(fitted(['a', 'b', 'c', 'd']));
const SOURCES = loadModel(MODEL).transform(data).toArray();
const csv = (header, line = (row) => row, rows = ROWS) => [...header, ...rows.map(line)].join('\n');

function folderWith(content, model = MODEL) {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'in.csv'), content);
  writeFileSync(join(folder, 'model.json'), model);
  return folder;
}

function applied(content, model = MODEL, ...args) {
  const { stdout, stderr } = mercer(folderWith(content, model), ['apply', 'model.json', 'in.csv', '--json', ...args]);
  expect(stderr).toBe('');
  return JSON.parse(stdout);
}

it.each([
  ['a header', ['t,a,b,c,d']],
  ['no header', []],
])('repeats the outputs of the fit on a file with a time column and %s', (_, header) => {
  const folder = folderWith(csv(header, (row, i) => [i / 250, ...row]));
  const outputs = (name) => ['--out', `${name}.csv`, '--plot', `${name}.svg`];
  const fit = mercer(folder, ['separate', 'in.csv', '--save', 'model.json', ...outputs('fit')]);
  expect(fit.stdout).toMatch(/Wrote .*model\.json/);
  const again = mercer(folder, ['apply', 'model.json', 'in.csv', ...outputs('again')]);
  expect(again).toMatchObject({ status: 0, stdout: expect.stringMatching(/300 rows of 4 signals[^]*gave 4 sources/) });
  const read = (name) => readFileSync(join(folder, name), 'utf8');
  expect([read('again.csv'), read('again.svg')]).toEqual([read('fit.csv'), read('fit.svg')]);
});

it('matches columns by name, in any order and case, and says which it left out', () => {
  const content = csv(['D,note,spare,b,a,c'], ([a, b, c, d], i) => [d, 'x', i % 2 ? 'NA' : i % 7, b, a, c]);
  expect(applied(content)).toMatchObject({
    sources: SOURCES,
    columns: ['a', 'b', 'c', 'D'],
    notes: [expect.stringContaining('"note"'), expect.stringMatching(/"spare".*does not use/)],
  });
});

it.each([
  ['numbers', ['3', '2', '1', '0']],
  ['repeated', ['x', 'x', 'y', 'x']],
])('matches names that are %s', (_, names) => {
  expect(applied(csv([names]), saveModel(fitted(names)), '--header').sources).toEqual(SOURCES);
});

it.each([
  ['the file has no header', csv([]), MODEL, []],
  ['the model has no names', csv(['w,x,y,z']), saveModel(fitted()), []],
  ['--columns lists renamed ones', csv(['z,b,c,w'], ([a, b, c, d]) => [d, b, c, a]), MODEL, ['--columns', 'w,b,c,z']],
])('goes by position, and says so, when %s', (_, content, model, args) => {
  expect(applied(content, model, ...args)).toMatchObject({
    sources: SOURCES,
    notes: [expect.stringContaining('by position')],
  });
});

it('matches a name whose accent is encoded in another way', () => {
  const model = saveModel(fitted(['\u00e9', 'b', 'c', 'd']));
  expect(applied(csv(['e\u0301,b,c,d']), model).sources).toEqual(SOURCES);
});

it('does not take a signal of the model for a clock when it rises evenly', () => {
  const rows = ROWS.map(([, ...rest], i) => [i, ...rest]);
  expect(applied(csv(['a,b,c,d'], undefined, rows)).sources).toEqual(loadModel(MODEL).transform(rows).toArray());
});

it('takes a single row from standard input, and a model that a shell saved as UTF-16', () => {
  const folder = folderWith('', Buffer.from(`\ufeff${MODEL}\r\n`, 'utf16le'));
  const { stdout } = mercer(folder, ['apply', 'model.json', '-', '--json'], `t,a,b,c,d\n7,${ROWS[5]}\n`);
  expect(JSON.parse(stdout)).toMatchObject({ timeColumn: 't', sources: [SOURCES[5]] });
});

const GOOD = csv(['a,b,c,d']);
const FILES = ['model.json', 'in.csv'];

it.each([
  [1, /in\.csv: The model needs the column "c"/, csv(['a,b,x,d']), MODEL, FILES],
  [1, /needs the column "c"/, csv(['b,a,x,d']), MODEL, [...FILES, '--columns', '1-4']],
  [1, /"a" stands on 2 columns/, csv(['a,b,c,d,a'], (row) => [...row, row[1]]), MODEL, FILES],
  [1, /needs 4 signals, but there are 5.*--time/, csv([], (row) => [...row, row[1]]), MODEL, FILES],
  [1, /Line 3 has a missing value/, 'a,b,c,d\n1,2,3,4\n5,,7,8\n', MODEL, FILES],
  [1, /model\.json is truncated/, GOOD, MODEL.slice(0, -20), FILES],
  [1, /model\.json was edited/, GOOD, MODEL.replace('"a"', '"A"'), FILES],
  [1, /model\.json is not a saved model/, GOOD, 'PK\0\0\0\0', FILES],
  [1, /in\.csv is not a saved model.*apply MODEL FILE/, GOOD, MODEL, ['in.csv', 'model.json']],
  [1, /Cannot read gone\.json/, GOOD, MODEL, ['gone.json', 'in.csv']],
  [2, /Standard input/, GOOD, MODEL, ['-', '-']],
  [2, /overwrite an input/, GOOD, MODEL, [...FILES, '--plot', 'model.json']],
  [2, /missing required argument 'file'/, GOOD, MODEL, ['model.json']],
])('exits with %i and one line, and touches no file: %s', (code, message, content, model, args) => {
  const folder = folderWith(content, model);
  const { status, stdout, stderr } = mercer(folder, ['apply', ...args, '--out', 'out.csv']);
  expect(stderr).toMatch(message);
  expect([status, stdout, stderr]).toEqual([code, '', expect.stringMatching(/^mercer: .*\n$/)]);
  expect(readdirSync(folder).map((name) => readFileSync(join(folder, name), 'utf8'))).toEqual([content, model]);
});

it('refuses an oversized model file', () => {
  const folder = folderWith(GOOD);
  truncateSync(join(folder, 'model.json'), 2 ** 28 + 2 ** 24);
  expect(mercer(folder, ['apply', ...FILES]).stderr).toMatch(/model\.json is too large: it takes 272 MiB/);
});
