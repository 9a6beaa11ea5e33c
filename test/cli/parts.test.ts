import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { it } from 'vitest';
import { generalizedComponents, Matrix, nmf, saveModel, separate } from '../../src/index.js';
import { planted } from '../parts/support.js';
import { mercer, scratchFolder } from '../support/command.js';
import { expectClose, mapped, times } from '../support/plain.js';

const { S, A } = planted(200, 3, (random) => random.exponential());
const X = Matrix.fromColumns(
  [0, 1, 2].map((j) => times(S, mapped(A, Math.abs)).map((row) => row[j])),
  ['a', 'b', 'c'],
);

function run(args, model = undefined) {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'in.csv'), ['a,b,c', ...X.toArray()].join('\n'));
  if (model) writeFileSync(join(folder, 'model.json'), saveModel(model));
  return JSON.parse(mercer(folder, [...args, 'in.csv', '--json']).stdout);
}

it.each(['nonnegativeICA', 'splitGaussianICA', 'generalizedComponents'])('separates with %s', (method) => {
  expectClose(run(['separate', '--method', method]).sources, separate(X, { method }).sources, 1e-9);
});

it.each([
  ['a factorisation', () => nmf(X, { components: 2 })],
  ['a noisy separation', () => generalizedComponents(X, { method: 'variational', components: 2 })],
])('applies %s', (_, fit) => {
  const model = fit();
  expectClose(run(['apply', 'model.json'], model).projected, model.transform(X), 1e-9);
});
