import { expect, it } from 'vitest';
import { mmd } from '../../src/index.js';
import { expectClose, gaussian, list, mapped, mean, total, transposed, warningCodes } from '../support/plain.js';

const [X, Y] = [gaussian(23, 2, 1), mapped(gaussian(37, 2, 2), (v) => v + 0.5)];
const kernel = (a, b) => Math.exp(-((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2) / (2 * 1.5 ** 2));
const meanKernel = (A, B, skipOwn) =>
  mean(A.flatMap((a) => B.filter((b) => !skipOwn || a !== b).map((b) => kernel(a, b))));

it.each(['tiles', 'low-rank'].flatMap((method) => [true, false].map((unbiased) => ({ method, unbiased }))))(
  'equals the double sums, in either order: %o',
  (options) => {
    const plain = meanKernel(X, X, options.unbiased) + meanKernel(Y, Y, options.unbiased) - 2 * meanKernel(X, Y, false);
    const values = [mmd(X, Y, { ...options, bandwidth: 1.5 }), mmd(Y, X, { ...options, bandwidth: 1.5 })].map(
      ({ value }) => value,
    );
    expectClose(values, [plain, plain], options.method === 'tiles' ? 1e-12 : 1e-7);
  },
);

it('is the squared distance of the means under a linear kernel', () => {
  const [a, b] = [X, Y].map((rows) => transposed(rows).map(mean));
  const { value } = mmd(X, Y, { kernel: 'linear', unbiased: false, standardize: false });
  expectClose(value, total(a.map((v, j) => (v - b[j]) ** 2)));
});

it.each(['tiles', 'low-rank'])('has level p-values under %s, and a small one for a change of spread', (method) => {
  const pValues = list(
    200,
    (seed) => mmd(gaussian(12, 1, seed), gaussian(20, 1, seed), { method, permutations: 39, seed }).pValue,
  );
  expectClose(mean(pValues), 0.5125, 0.06);
  expect(
    mmd(
      gaussian(100, 2),
      mapped(gaussian(90, 2), (v) => 2 * v),
      { method, permutations: 199 },
    ).pValue,
  ).toBe(0.005);
});

it('warns when the rank leaves much of the kernel out', () => {
  expect(warningCodes(mmd(X, Y, { method: 'low-rank', maxRank: 2, bandwidth: 0.2 }))).toEqual(['rank-capped']);
});
