// A program may hold two copies of the library: the sources here, and the CommonJS build, stand for them.

import { createRequire } from 'node:module';
import { expect, it } from 'vitest';
import * as ours from '../../src/index.js';
import { ROOT } from '../support/command.js';
import { expectError, gaussian } from '../support/plain.js';

const theirs = createRequire(import.meta.url)(`${ROOT}/dist/cjs/src/index.js`);

it("knows the other copy's errors, and no others", () => {
  expect(theirs.MercerError).not.toBe(ours.MercerError);
  expectError(() => theirs.pca([]), 'invalid-input');
  class Special extends ours.MercerError {}
  const [plain, special] = [new ours.MercerError('too-large', ''), new Special('too-large', '')];
  expect([plain instanceof theirs.MercerError, special instanceof Special]).toEqual([true, true]);
  expect(plain instanceof Special).toBe(false);
  for (const other of [new Error(), { ...plain }, null, 'text']) expect(other instanceof ours.MercerError).toBe(false);
});

it("reads the other copy's matrices, and saves its models", () => {
  const X = theirs.Matrix.from(gaussian(20, 2).map(([a, b]) => ({ a, b })));
  expect(ours.saveModel(theirs.pca(X))).toBe(ours.saveModel(ours.pca(X)));
  expect(ours.pca(X).names).toEqual(['a', 'b']);
});
