import { expect, it } from 'vitest';
import { scope } from '../../bindings/workspace.js';
import { Matrix, nonnegativeICA, separate } from '../../src/index.js';
import { negativityObjective } from '../../src/separation/parts/nonnegative-ica/rotation.js';
import { describeSources } from '../../src/tasks/describe-sources.js';
import {
  centered,
  covariance,
  expectClose,
  eye,
  gaussian,
  list,
  mapped,
  productGrid,
  rotation,
  times,
  toBlock,
  transposed,
  warningCodes,
} from '../support/plain.js';
import { differences, largestRise, leaks, planted, sumOfAll, whitened } from './support.js';

const { X, S, A } = planted(1000, 3, (random) => random.exponential());

it.each(['newton', 'pca'])('%s finds the sources with their sign and their zero', (method) => {
  const model = nonnegativeICA(X, { method, tolerance: method === 'pca' ? 1e-4 : undefined });
  const sources = model.transform(X);
  const order = times(model.unmixing, A).map((row) => row.indexOf(Math.max(...row)));
  expect(sumOfAll(mapped(sources, (s, t, k) => (s - S[t][order[k]]) ** 2)) / 3000).toBeLessThan(0.02);
  expectClose(model.inverseTransform(sources), X, 1e-10);
  expect(model.negativity).toBeCloseTo(sumOfAll(mapped(sources, (s) => Math.min(s, 0) ** 2)) / 1000, 12);
  expect(model.diagnostics).toMatchObject({ converged: true, warnings: [] });
});

it('gives white sources that do not depend on the units', () => {
  const sources = nonnegativeICA(X).transform(X);
  expectClose(covariance(sources), eye(3), 1e-12);
  const rescaled = mapped(X, (x, _, j) => x * [1e-200, 7, 1e200][j]);
  expectClose(nonnegativeICA(rescaled).transform(rescaled), sources, 1e-4);
});

it.each([2, 3, 4])('is exact on a grid of %i sources, by faces within n(n − 1)/2 steps', (n) => {
  const mixing = gaussian(n, n, n);
  const grid = times(productGrid(...list(n, () => [0, 1, 2, 5])), transposed(mixing));
  const faces = nonnegativeICA(grid, { method: 'fastica', slack: 1e-8 });
  expect(faces.diagnostics.iterations).toBeLessThanOrEqual((n * (n - 1)) / 2);
  for (const { unmixing } of [faces, nonnegativeICA(grid)])
    expect(Math.max(...leaks(unmixing, mixing))).toBeLessThan(1e-12);
});

it('has a cost that is the error of rebuilding from the positive part, and its gradient', () =>
  scope(() => {
    const [Z, mean, W] = [whitened(gaussian(50, 2)), [0.4, 1], rotation(0.8)];
    const objective = negativityObjective({ white: toBlock(Z), mean: toBlock([mean]) });
    const z = mapped(Z, (x, i) => x + mean[i]);
    const rebuilt = times(
      transposed(W),
      mapped(times(W, z), (y) => Math.max(y, 0)),
    );
    const { value, gradient } = objective.evaluate(toBlock(W));
    expect(value).toBeCloseTo(sumOfAll(mapped(z, (x, i, t) => (x - rebuilt[i][t]) ** 2)) / 50, 12);
    const [slope] = differences(1, ([t]) => {
      const w = toBlock(W);
      objective.move(w, Float64Array.of(0, t, -t, 0));
      return objective.evaluate(w).value;
    });
    expect(gradient[1] - gradient[2]).toBeCloseTo(slope, 7);
  }));

it('never raises the cost', () => {
  const costs = list(8, (k) => nonnegativeICA(X, { restarts: 0, maxIterations: k + 1 }).negativity);
  expect(largestRise(costs)).toBeLessThanOrEqual(0);
  expect(costs[7]).toBeLessThan(costs[0]);
});

it('uses the rank, and keeps what the sources do not explain', () => {
  const wide = X.map((row) => [...row, row[0] + row[1], 7]);
  const model = nonnegativeICA(wide, { components: 5 });
  expect(warningCodes(model)).toEqual(['rank-deficient']);
  expectClose(model.mean, [0, 0, 0, 0, 7], 1e-10);
  expectClose(model.inverseTransform(model.transform(wide)), wide, 1e-10);
});

it('says when the sources are signed, Gaussian or never near 0', () => {
  expect(warningCodes(nonnegativeICA(centered(X)))).toContain('negative-sources');
  expect(warningCodes(nonnegativeICA(gaussian(500, 3)))).toContain('negative-sources');
  expect(
    warningCodes(
      nonnegativeICA(
        times(
          mapped(S, (s) => s + 5),
          transposed(A),
        ),
      ),
    ),
  ).toEqual(['ungrounded-sources']);
});

it('keeps the order of a start', () => {
  const start = nonnegativeICA(X).unmixing.toArray().reverse();
  expectClose(nonnegativeICA(X, { start }).unmixing, start, 1e-3);
});

it('is a method of separate, whose description allows for the mean', () => {
  const result = separate(X, { method: 'nonnegativeICA' });
  expect(result.model).toEqual(nonnegativeICA(X));
  const kurtoses = transposed(centered(result.sources)).map((s) => sumOfAll([s.map((x) => x ** 4)]) / 1000 - 3);
  expectClose(
    describeSources(Matrix.from(X), result).map(({ kurtosis }) => kurtosis),
    kurtoses,
    1e-9,
  );
});
