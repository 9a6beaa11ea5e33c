import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { mix, uniform } from '../../bench/accuracy/robust/data.js';
import { Random } from '../../src/datasets/index.js';
import { localICA, saveModel } from '../../src/index.js';
import { mercer, scratchFolder } from '../support/command.js';
import { expectClose, list } from '../support/plain.js';

const A = [
  [1, 0.5],
  [0.2, 0.8],
];

function folderWith(rows) {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'in.csv'), ['a,b', ...rows].join('\n'));
  return folder;
}

it('separate reports the outliers, and describes the sources without them', () => {
  const folder = folderWith([...mix(400, A, [uniform], new Random(1)), [90, -70], [-50, 200]]);
  const args = ['separate', 'in.csv', '--method', 'robustICA'];
  expect(mercer(folder, args).stdout).toMatch(/set aside 2 rows[^]*source 1 +\d\d\.\d% +-1\.\d/);
  const { weights, outliers } = JSON.parse(mercer(folder, [...args, '--json']).stdout);
  expect(outliers).toEqual([400, 401]);
  expect(weights.map((weight) => weight > 0.01)).toEqual(list(402, (i) => i < 400));
});

it('apply gives each row its regime and its sources', () => {
  const rows = [...[9, -9].flatMap((x, k) => mix(150, A, [uniform], new Random(k), [x, 0])), [0, 80]];
  const [folder, model] = [folderWith(rows), localICA(rows)];
  writeFileSync(join(folder, 'model.json'), saveModel(model));
  const { labels, projected } = JSON.parse(mercer(folder, ['apply', 'model.json', 'in.csv', '--json']).stdout);
  expect(labels).toEqual(model.labels);
  expectClose(projected, model.transform(rows), 1e-10);
  expect(mercer(folder, ['apply', 'model.json', 'in.csv']).stdout).toMatch(/1 row fitted no regime/);
});
