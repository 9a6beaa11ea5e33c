// Tables with planted groups, and plain similarities.

import { expect } from 'vitest';
import { gaussian, grid, list } from './plain.js';

/** Round groups in turn, one at each centre. */
export function blobs(centres, rows, deviation = 1, seed = 1) {
  const truth = list(rows, (i) => i % centres.length);
  const X = gaussian(rows, centres[0].length, seed).map((row, i) =>
    row.map((x, j) => centres[truth[i]][j] + deviation * x),
  );
  return { X, truth };
}

export const distance = (a, b) => Math.hypot(...a.map((x, j) => x - b[j]));
export const pairwise = (X, entry) => grid(X.length, X.length, (i, j) => entry(distance(X[i], X[j]), i, j));
export const gaussianSimilarity = (X, width) => pairwise(X, (d) => Math.exp(-0.5 * (d / width) ** 2));

/** The distance from a row of X to its k-th nearest other row. */
export const reach = (X, row, k) => X.map((other) => distance(row, other)).sort((a, b) => a - b)[k];

export function expectSamePartition(labels, truth) {
  const firsts = (values) => Array.from(values, (value) => values.indexOf(value));
  expect(firsts(labels)).toEqual(firsts(truth));
}
