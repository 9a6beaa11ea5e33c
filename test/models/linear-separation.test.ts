import { expect, it } from 'vitest';
import { Matrix, pca } from '../../src/index.js';
import { expectClose, expectError, gaussian } from '../support/plain.js';

it.each([
  [3, 3],
  [20, 20],
  [40, 2],
])('gives a row of %i columns the same bits alone as in a batch (%i components)', (cols, components) => {
  const X = gaussian(6000, cols);
  const model = pca(X, { components });
  const all = model.transform(X);
  for (const i of [0, 1, 4097, 5999]) expect(model.transform([X[i]]).data).toEqual(all.row(i));
});

it('matches columns by name when both sides have names', () => {
  const X = gaussian(20, 2);
  const model = pca(X.map(([a, b]) => ({ a, b })));
  const expected = model.transform(X);
  expectClose(model.transform(X.map(([a, b]) => ({ note: 'text', b, a }))), expected, 0);
  expectClose(model.transform(Matrix.from(X.map(([a, b]) => ({ b, extra: 1, a })))), expected, 0);
  expect(model.inverseTransform(expected).names).toEqual(['a', 'b']);
  expectError(() => model.transform(Matrix.from([{ a: 1, c: 2 }])), 'invalid-input', /no column "b"/);
});

it('refuses the wrong width, unknown components and overflow', () => {
  const model = pca(gaussian(20, 3), { whiten: true });
  expectError(() => model.transform([1, 2, 3]), 'invalid-input', /\[row\]/);
  expectError(() => model.inverseTransform([[1, 2]]), 'invalid-input', /2 columns, but the model needs 3/);
  expectError(() => model.remove([[1, 2, 3]], [3]), 'invalid-input', /holds 3.*0 to 2/);
  expectError(() => model.remove([[1, 2, 3]], 1), 'invalid-input', /Pass an array/);
  expectError(() => pca([1e-9, 2e-9], { whiten: true }).transform([1e305]), 'invalid-input', /overflows/);
});

it('removes a component once, however often it is listed', () => {
  const X = gaussian(20, 3);
  expectClose(pca(X).remove(X, [1, 1]), pca(X).remove(X, [1]), 0);
});
