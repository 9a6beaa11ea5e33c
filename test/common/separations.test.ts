// The promises of every linear separation, on the inputs that have broken other libraries.

import { describe, expect, it } from 'vitest';
import { benchmarkMixture } from '../../src/datasets/index.js';
import {
  centered,
  covariance,
  expectClose,
  expectError,
  gaussian,
  list,
  mapped,
  mean,
  times,
  transposed,
  warningCodes,
} from '../support/plain.js';
import { CATALOG } from './catalog.js';

describe.each(CATALOG.filter((entry) => entry.separation))('$title', ({ call, data, separation, ica, robustMean }) => {
  const fit = (X, options) => separation(call(X, options));
  const sourcesOf = (X, options) => fit(X, options).transform(X);

  it('has mixing × sources + mean rebuild the data', () => {
    const model = fit(data);
    const sources = model.transform(data);
    const deviations = robustMean ? mapped(data, (value, _, j) => value - model.mean[j]) : centered(data);
    expectClose(sources, times(deviations, transposed(model.unmixing)), 1e-11);
    expectClose(
      mapped(times(sources, transposed(model.mixing)), (value, _, j) => value + model.mean[j]),
      data,
      1e-11,
    );
    expectClose(model.inverseTransform(sources), data, 1e-11);
    expectClose(
      model.remove(data, [0, 2]),
      model.inverseTransform(mapped(sources, (value, _, k) => (k === 1 ? value : 0))),
      1e-11,
    );
  });

  it.each([2, 3, 5])('says that three identical rows of %i have rank 0', (cols) => {
    expectError(() => call(list(3, () => list(cols, (j) => j + 0.1))), 'degenerate-data', /rank 0/);
  });

  it.each([
    [
      '10 channels that sum to zero',
      benchmarkMixture({ rows: 600, components: 10, densities: 'c' })
        .data.toArray()
        .map((row) => row.map((x) => x - mean(row))),
      9,
    ],
    ['a constant column', data.map((row) => [row[0], 0.1, row[1], row[2]]), 3],
    ['a duplicated column', data.map((row) => [...row, row[1]]), 3],
    [
      'a column that is a sum of others, far from 0',
      data.map((row) => [...row, row[0] / 3 + row[1] / 7].map((x) => x + 1e12)),
      3,
    ],
  ])('uses and reports the rank of %s, and removing nothing returns the input', (_, X, rank) => {
    const model = fit(X);
    expect([model.unmixing.rows, model.mixing.cols]).toEqual([rank, rank]);
    expect(model.diagnostics.warnings).toContainEqual({
      code: 'rank-deficient',
      message: expect.stringContaining(`rank ${rank}`),
    });
    expectClose(model.remove(X, []), X, 0);
    expectClose(model.inverseTransform(model.transform(X)), X, 1e-10 + 1e-15 * Math.abs(X[0][0]));
    expect(fit(X, { components: rank + 1 }).unmixing.rows).toBe(rank);
    expect(warningCodes(fit(X, { components: rank }))).not.toContain('rank-deficient');
  });

  it('gives the same answer for values near 1e9', () => {
    expectClose(sourcesOf(mapped(data, (value) => value + 1e9)), sourcesOf(data), 1e-6);
  });

  it('finds fewer components on request, and refuses more than the columns', () => {
    const model = fit(data, { components: 2 });
    expectClose(times(model.unmixing, model.mixing), [
      [1, 0],
      [0, 1],
    ]);
    expectError(() => call(data, { components: 4 }), 'invalid-option', /at most 3/);
  });

  it('takes a flat array as one column', () => {
    expect(sourcesOf(data.map((row) => row[0])).cols).toBe(1);
  });

  if (!ica) return;

  it('gives sources of zero mean and unit variance, even from a nearly singular mixing', () => {
    for (const X of [data, data.map(([a, b, c]) => [a, a + 1e-5 * b, a + c])]) {
      const sources = sourcesOf(X);
      expectClose(transposed(sources).map(mean), [0, 0, 0], 1e-10);
      expectClose(
        covariance(sources).map((row, k) => row[k]),
        [1, 1, 1],
        1e-10,
      );
    }
  });

  it.each([[[1e-6, 1e6, 3]], [[1e-200, 7, 1e200]]])('gives the same sources in units of %j', (units) => {
    const rescaled = mapped(data, (value, _, j) => value * units[j]);
    expectClose(sourcesOf(rescaled), sourcesOf(data), 1e-6);
    expectClose(sourcesOf(rescaled, { components: 2 }), sourcesOf(data, { components: 2 }), 1e-6);
  });

  it('keeps the units when asked to', () => {
    const X = mapped(data, (value, _, j) => value * [1e3, 1e3, 1e-3][j]);
    const model = fit(X, { components: 2, standardize: false });
    expectClose(model.inverseTransform(model.transform(X)), X, 0.1);
  });

  it('points to Matrix.fromColumns when channels are passed as rows', () => {
    expectError(() => call(gaussian(8, 5000)), 'invalid-input', /8 × 5000.*Matrix\.fromColumns/);
  });

  it('orders sources by their share of the standardised variance, with the strongest loading positive', () => {
    const spread = covariance(data);
    const loadings = transposed(mapped(fit(data).mixing, (value, j) => value / Math.sqrt(spread[j][j])));
    const shares = loadings.map((row) => Math.hypot(...row));
    expect(shares).toEqual([...shares].sort((a, b) => b - a));
    for (const row of loadings) expect(Math.max(...row)).toBeGreaterThan(-Math.min(...row));
  });

  it('keeps the order and signs of a start, and refuses a bad one', () => {
    const { unmixing } = fit(data);
    const start = [2, 0, 1].map((k) => Array.from(unmixing.row(k), (value) => -value));
    expectClose(fit(data, { start }).unmixing, start, 0.02);
    expectError(
      () =>
        call(data, {
          start: [
            [1, 0],
            [0, 1],
          ],
        }),
      'invalid-option',
      /start is 2 × 2/,
    );
    expectError(
      () =>
        call(data, {
          start: [
            [1, 0, 0],
            [2, 0, 0],
            [0, 0, 1],
          ],
        }),
      'invalid-option',
      /full rank/,
    );
  });
});
