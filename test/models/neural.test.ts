import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { loadModel } from '../../src/index.js';
import { checksumOf } from '../../src/models/saved/checksum.js';
import { mercer, scratchFolder } from '../support/command.js';
import { expectError, grid, list } from '../support/plain.js';

const fixture = (kind) => join(import.meta.dirname, 'fixtures', `v1-${kind}.model.json`);
const NOT_FINITE = btoa('\xff'.repeat(6));

it.each([
  [
    'neural-ratio',
    /parameters must be \d+ finite/,
    ({ network }) => (network.parameters = network.parameters.slice(16)),
  ],
  [
    'neural-ratio',
    /parameters must be \d+ finite/,
    ({ network }) => (network.parameters = `!${network.parameters.slice(1)}`),
  ],
  [
    'neural-ratio',
    /parameters must be \d+ finite/,
    ({ network }) => (network.parameters = NOT_FINITE + network.parameters.slice(8)),
  ],
  ['neural-ratio', /shape must be three numbers whose product is 16/, ({ network }) => (network.shape = [4, 4, 2])],
  ['neural-ratio', /layers\[0\] must have as its padding/, ({ network }) => (network.layers[0].padding = 3)],
  ['neural-ratio', /layers\[1\] must have a type/, ({ network }) => (network.layers[1].type = 'toString')],
  ['neural-ratio', /must end in 1 outputs/, ({ network }) => network.layers.pop()],
  ['meta-ratio', /alpha/, (model) => (model.alpha = 1)],
  ['meta-ratio', /regularization/, (model) => (model.regularization = 0)],
  ['meta-ratio', /summary.bias.shape/, ({ networks }) => (networks.summary.bias = networks.summary.rows)],
  ['meta-ratio', /weights has length 1/, (model) => (model.weights = { $type: 'vector', data: [1] })],
])('refuses a malformed %s: %s', (kind, message, damage) => {
  const file = JSON.parse(readFileSync(fixture(kind), 'utf8'));
  damage(file.model);
  expectError(() => loadModel(JSON.stringify({ ...file, checksum: checksumOf(file.model) })), 'invalid-model', message);
});

it('applies a neural ratio from the command, and says how to use a meta-learned one', () => {
  const [folder, rows] = [scratchFolder(), grid(3, 16, (i, j) => ((i + 2) * j * j) % 7)];
  writeFileSync(join(folder, 'in.csv'), [list(16, (j) => `p${j}`), ...rows].join('\n'));
  const { stdout } = mercer(folder, ['apply', fixture('neural-ratio'), 'in.csv', '--json']);
  expect(JSON.parse(stdout).ratios).toEqual([...loadModel(readFileSync(fixture('neural-ratio'), 'utf8')).ratio(rows)]);
  expect(mercer(folder, ['apply', fixture('meta-ratio'), 'in.csv'])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/compares two samples/),
  });
});
