import { expect, it } from 'vitest';
import { nearestNeighbours } from '../../src/linalg/index.js';
import { expectClose, expectError, gaussian, list, mapped, mean } from '../support/plain.js';

const distance = (a, b) => Math.hypot(...a.map((value, j) => value - b[j]));
const byDistance = (X, query, skipped = -1) =>
  X.map((row, i) => ({ i, d: distance(row, query) }))
    .filter(({ i }) => i !== skipped)
    .sort((a, b) => a.d - b.d);

it.each([
  [2, 1, 1],
  [7, 2, 6],
  [31, 3, 5],
  [33, 4, 32],
  [65, 5, 3],
  [130, 9, 10],
  [300, 17, 4],
])('agrees with a full search on %i rows × %i, for %i neighbours', (rows, cols, count) => {
  const [X, queries] = [gaussian(rows, cols), gaussian(9, cols, 2)];
  for (const [found, plain] of [
    [nearestNeighbours(X, { count }), X.map((row, i) => byDistance(X, row, i).slice(0, count))],
    [nearestNeighbours(X, { count, queries }), queries.map((row) => byDistance(X, row).slice(0, count))],
  ]) {
    expect(found.indices).toEqual(plain.map((near) => near.map(({ i }) => i)));
    expectClose(
      found.distances,
      plain.map((near) => near.map(({ d }) => d)),
    );
  }
});

it('is unmoved by a large offset or a tiny unit', () => {
  const X = gaussian(100, 3);
  const { indices } = nearestNeighbours(X);
  for (const change of [(v) => v + 1e9, (v) => v * 1e-200])
    expect(nearestNeighbours(mapped(X, change)).indices).toEqual(indices);
});

it('counts a duplicate as a neighbour, but never the row itself', () => {
  const { indices, distances } = nearestNeighbours(
    list(200, (i) => [i % 2, 3]),
    { count: 4 },
  );
  indices.forEach((near, i) => expect(new Set(near.filter((j) => j !== i && j % 2 === i % 2)).size).toBe(4));
  expect(Math.max(...distances.data)).toBe(0);
});

it('finds rows that are nearly as near with little effort', () => {
  const X = gaussian(4000, 6);
  const [exact, quick] = [4000, 500].map((effort) => mean(Array.from(nearestNeighbours(X, { effort }).distances.data)));
  expect(quick).toBeGreaterThan(exact);
  expect(quick).toBeLessThan(1.05 * exact);
});

it('refuses more neighbours than there are rows', () => {
  expectError(
    () => nearestNeighbours(gaussian(5, 2), { count: 5 }),
    'invalid-input',
    /5 rows, too few for 5 neighbours/,
  );
});
