import { expect, it } from 'vitest';
import { auc } from '../../src/datasets/index.js';
import { expectError, gaussian, mean } from '../support/plain.js';

it('is the share of pairs that are in order, with ties as a half', () => {
  const rows = gaussian(80, 2).map(([a, b]) => ({ score: Math.round(2 * (a + b)), positive: b > 0.5 }));
  const [high, low] = [true, false].map((side) => rows.filter(({ positive }) => positive === side));
  const pairs = high.flatMap((a) => low.map((b) => (1 + Math.sign(a.score - b.score)) / 2));
  expect(
    auc(
      rows.map(({ score }) => score),
      rows.map(({ positive }) => positive),
    ),
  ).toBeCloseTo(mean(pairs), 12);
  expect([auc([1, 2], [0, 1]), auc([1, 2], [1, 0]), auc([3, 3], [0, 1])]).toEqual([1, 0, 0.5]);
});

it('refuses flags that are too few, not flags, or all alike', () => {
  expectError(() => auc([1, 2], [1]), 'invalid-input', /one flag for each/);
  expectError(() => auc([1, 2], [1, -1]), 'invalid-input', /-1 at 1/);
  expectError(() => auc([1, 2], [1, 1]), 'degenerate-data', /single class/);
});
