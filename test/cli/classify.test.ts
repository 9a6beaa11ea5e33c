import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { multiTaskLspc, saveModel, seraph } from '../../src/index.js';
import { mercer, scratchFolder } from '../support/command.js';
import { gaussian, list } from '../support/plain.js';

const pointsOf = (rows) =>
  gaussian(rows, 3).map((row, i) => row.map((value) => (value / 3 + 3 * (i % 2)).toFixed(3)).join());
const csv = (header, rows, cells) => [header, ...pointsOf(rows).map((point, i) => `${point},${cells(i)}`)].join('\n');

function folderWith(content) {
  const folder = scratchFolder();
  const write = (name, text) => writeFileSync(join(folder, name), text);
  write('in.csv', content);
  const attempt = (line) => mercer(folder, line.split(' '));
  const run = (line) => {
    const { status, stdout, stderr } = attempt(line);
    expect(status, stderr).toBe(0);
    return stdout;
  };
  return {
    attempt,
    run,
    write,
    read: (name) => readFileSync(join(folder, name), 'utf8'),
    json: (line) => JSON.parse(run(`${line} --json`)),
  };
}

it('fills empty cells, keeps the names of classes as text, and saves a model that agrees', () => {
  const names = ['<b>&', '=cmd'];
  const { run, read, json } = folderWith(csv('x,y,z,kind', 60, (i) => (i < 4 ? names[i % 2] : '')));
  const summary = run('classify in.csv --out out.csv --plot out.svg --save model.json');
  expect(summary).toMatch(
    /Took column 4 \("kind"\) as the labels.*4 labelled rows, and filled in 56 others.*=cmd +2 +28/s,
  );
  expect(read('out.csv').split(/\r?\n/)[6]).toMatch(/^"?'=cmd"?,predicted,/);
  expect(read('out.svg')).toContain('&#60;b&#62;&#38;');
  expect(read('out.svg').match(/<circle/g)).toHaveLength(60 + 4 + 2);
  expect(json('apply model.json in.csv').labels).toEqual(list(60, (i) => names[i % 2]));
});

it('drops rows with a missing measurement, not those without a label, and keeps its output in step', () => {
  const text = csv('x,y,z,kind', 40, (i) => (i < 4 ? 10 * (i % 2) : '')).split('\n');
  text[10] = '0,,0,';
  const { json, read } = folderWith(text.join('\n'));
  const { labels } = json('classify in.csv --target kind --missing drop --out out.csv');
  expect(labels).toEqual(list(40, (i) => (i === 9 ? null : 10 * (i % 2))));
  expect(read('out.csv').trimEnd().split('\n')).toHaveLength(41);
});

it('finds labels that begin far down the file', () => {
  const { json } = folderWith(csv('x,y,z,kind', 1300, (i) => (i < 1296 ? '' : ['cat', 'dog'][i % 2])));
  expect(json('classify in.csv --target kind --method lspc').labels).toEqual(list(1300, (i) => ['cat', 'dog'][i % 2]));
});

it('takes tags from several columns, or from lists in one', () => {
  const columns = folderWith(csv('x,y,z,far,near', 40, (i) => (i > 30 ? ',' : ['no,1', 'yes,0'][i % 2])));
  expect(columns.json('classify in.csv --target far,near --save model.json --plot tags.svg')).toMatchObject({
    classes: ['far', 'near'],
    labels: list(40, (i) => [i % 2, 1 - (i % 2)]),
  });
  columns.run('apply model.json in.csv --out out.csv');
  expect(columns.read('out.csv')).toMatch(/far,near,p\(far\),p\(near\)/);
  const lists = folderWith(csv('x,y,z,tags', 40, (i) => (i > 30 ? '' : ['a', 'a + b'][i % 2])));
  expect(lists.json('classify in.csv --separator +').labels).toEqual(list(40, (i) => [['a'], ['a', 'b']][i % 2]));
});

it('applies a metric, and says what a model of several tasks needs', () => {
  const { attempt, json, write } = folderWith('x\n1\n5\n2');
  const [x, labels] = [
    [0, 1, 8, 9],
    [0, 0, 1, 1],
  ];
  const metric = seraph(x, labels, { regularization: 0 });
  write('metric.json', saveModel(metric));
  write('tasks.json', saveModel(multiTaskLspc(x, labels, labels)));
  expect(json('apply metric.json in.csv').projected).toEqual(metric.transform([1, 5, 2]).toArray());
  expect(attempt('apply tasks.json in.csv').stderr).toMatch(/needs to be told the task/);
});

it.each([
  ['classify in.csv', (i) => `${i % 2},a`, 2, /Name it with --target/],
  ['classify in.csv --target b', (i) => `${i % 2},a`, 1, /only one class/],
  ['classify in.csv --target a,b', (i) => `${i % 2},maybe`, 1, /column 5 \("b"\) has "maybe"/],
  [
    'classify in.csv --target b',
    (i) => `${i === 7 ? '' : i % 3},${i % 2}`,
    1,
    /Line 9 has a missing value in column 4/,
  ],
])('refuses %s on bad columns (%#)', (line, cells, status, message) => {
  expect(folderWith(csv('x,y,z,a,b', 20, cells)).attempt(line)).toMatchObject({
    status,
    stderr: expect.stringMatching(message),
  });
});
