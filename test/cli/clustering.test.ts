import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { blobs, expectSamePartition } from '../support/clusters.js';
import { mercer, scratchFolder } from '../support/command.js';
import { gaussian } from '../support/plain.js';

const { X, truth } = blobs(
  [
    [0, 0],
    [12, 0],
    [6, 12],
  ],
  90,
);

function folderWith(rows) {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'rows.csv'), ['<a>,b', ...rows].join('\n'));
  return { run: (line) => mercer(folder, line.split(' ')), read: (name) => readFileSync(join(folder, name), 'utf8') };
}

it('says that it chose the count, describes the clusters, and saves a model that applies', () => {
  const { run, read } = folderWith(X);
  const { stdout } = run('cluster rows.csv --out out.csv --plot out.svg --save model.json');
  expect(stdout).toContain('Found 3 clusters by spectral. The number was chosen from the data');
  expect(stdout).toMatch(/2 +30 +high b\n/);
  const [header, ...lines] = read('out.csv').trim().split(/\r?\n/);
  expect(header).toBe('<a>,b,cluster');
  const labels = lines.map((line) => Number(line.split(',')[2]));
  expectSamePartition(labels, truth);
  expect(read('out.svg')).toContain('&#60;a&#62;');
  expect(JSON.parse(run('apply model.json rows.csv --json').stdout).labels).toEqual(labels);
});

it('keeps the labels in step with the file when a row is dropped', () => {
  const { run, read } = folderWith([X[0], ',3', ...X.slice(1)]);
  const { labels } = JSON.parse(run('cluster rows.csv --missing drop --out out.csv --json').stdout);
  expect(labels.slice(0, 4)).toEqual([0, null, 1, 2]);
  expect(read('out.csv').split(/\r?\n/)[2]).toBe(',3,');
});

it('takes a count and a method', () => {
  const { stdout } = folderWith(X).run('cluster rows.csv --clusters 3 --method smic --neighbours 12 --json');
  expect(JSON.parse(stdout)).toMatchObject({ method: 'smic', clustersChosen: false, sizes: [30, 30, 30] });
});

it('names the flag when the count is a guess, and the file when it has too few rows', () => {
  const { stdout, stderr } = folderWith(gaussian(300, 2)).run('cluster rows.csv');
  expect(stdout + stderr).toContain('Set --clusters if you know it');
  const refused = folderWith([X[0], X[1], X[0]]).run('cluster rows.csv --clusters 3');
  expect([refused.status, refused.stderr]).toEqual([1, expect.stringMatching(/rows.csv has 2 distinct rows/)]);
});
