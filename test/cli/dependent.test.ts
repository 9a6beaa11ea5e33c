import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'vitest';
import { plantedTree } from '../../bench/accuracy/dependent/generators.js';
import { saveModel, separate, treeDensity } from '../../src/index.js';
import { mercer, scratchFolder } from '../support/command.js';
import { inPlainWorkspace } from '../support/hostile-workspace.js';
import { expectClose } from '../support/plain.js';

const ROWS = plantedTree(3, 200, 0).data.toArray();

function folderWithData() {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'in.csv'), `a,b,c\n${ROWS.join('\n')}\n`);
  return folder;
}

it.each(['treeComponents', 'nonGaussianComponents'])('separates with %s', (method) => {
  const { stdout } = mercer(folderWithData(), [
    'separate',
    'in.csv',
    '--method',
    method,
    '--components',
    '2',
    '--json',
  ]);
  expectClose(JSON.parse(stdout).sources, inPlainWorkspace(() => separate(ROWS, { method, components: 2 })).sources);
});

it('gives the log density of each row under a saved tree density, matching columns by name', () => {
  const folder = folderWithData();
  const records = ROWS.map(([a, b, c]) => ({ c, a, b }));
  const model = treeDensity(records, { restarts: 0, maxExperts: 2 });
  writeFileSync(join(folder, 'model.json'), saveModel(model));
  const { stdout } = mercer(folder, ['apply', 'model.json', 'in.csv', '--json']);
  expectClose(JSON.parse(stdout).logDensities, model.logDensity(records));
});
