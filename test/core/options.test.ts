import { expect, it } from 'vitest';
import { configure, fastICA } from '../../src/index.js';
import { expectError, gaussian } from '../support/plain.js';

const X = gaussian(30, 2);

it.each([
  ['n_components', 'components'],
  ['maxIter', 'maxIterations'],
  ['tol', 'tolerance'],
  ['sead', 'seed'],
])('for the unknown option %s suggests %s', (typed, meant) =>
  expectError(() => fastICA(X, { [typed]: 1 }), 'invalid-option', new RegExp(`Did you mean "${meant}"`)),
);

it('names the option, its range and the value received', () => {
  expectError(
    () => fastICA(X, { stepSize: 2 }),
    'invalid-option',
    /^fastICA: stepSize must be a number above 0 and at most 1, not 2\.$/,
  );
  expectError(() => fastICA(X, 3), 'invalid-option', /options are 3/);
  expectError(() => fastICA(X, { constructor: 1 }), 'invalid-option', /no option "constructor"/);
  expectError(() => configure({ memoryLimit: 2 ** 33 }), 'invalid-option', /memoryLimit/);
});

it('treats undefined as left out', () => {
  expect(fastICA(X, { seed: undefined, components: undefined })).toEqual(fastICA(X));
  expect(configure({ memoryLimit: undefined })).toEqual({ memoryLimit: 2 ** 31 });
});
