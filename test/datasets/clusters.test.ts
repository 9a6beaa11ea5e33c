import { expect, it } from 'vitest';
import { adjustedRandIndex, benchmarkClusters } from '../../src/datasets/index.js';
import { expectClose, expectError, list, mean } from '../support/plain.js';

it('has the adjusted Rand index of a count over all pairs', () => {
  const [a, b] = [list(40, (i) => i % 3), list(40, (i) => 'wxyz'[i < 25 ? i % 3 : i % 4])];
  const pairs = a.flatMap((_, i) => list(i, (j) => [Number(a[i] === a[j]), Number(b[i] === b[j])]));
  const [p, q, both] = [([x]) => x, ([, y]) => y, ([x, y]) => x * y].map((part) => mean(pairs.map(part)));
  expectClose(adjustedRandIndex(a, b), (both - p * q) / ((p + q) / 2 - p * q));
  expect(adjustedRandIndex([0, 0, 0], [1, 1, 1])).toBe(1);
  expectError(() => adjustedRandIndex([0, 1], [0]), 'invalid-input');
});

it.each([
  ['twonorm', [2, -2], [1, 1]],
  ['ringnorm', [0, 1], [4, 1]],
])("draws Breiman's %s", (shape, centres, variances) => {
  const { data, labels } = benchmarkClusters({ shape, rows: 2000 });
  for (const group of [0, 1]) {
    const entries = data
      .toArray()
      .filter((_, i) => labels[i] === group)
      .flat();
    const centre = centres[group] / Math.sqrt(20);
    expectClose(mean(entries), centre, 0.05);
    expectClose(mean(entries.map((x) => (x - centre) ** 2)) / variances[group], 1, 0.05);
  }
});

it('draws circles of radius 1 and 0.4', () => {
  const { data, labels } = benchmarkClusters({ shape: 'circles', rows: 10, noise: 0 });
  expectClose(
    data.toArray().map((row) => Math.hypot(...row)),
    labels.map((group) => (group ? 0.4 : 1)),
  );
});
