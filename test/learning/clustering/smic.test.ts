import { expect, it } from 'vitest';
import { smic } from '../../../src/index.js';
import { eigh } from '../../../src/linalg/index.js';
import { blobs, distance, expectSamePartition, pairwise, reach } from '../../support/clusters.js';
import { expectClose, expectError, gaussian, list, total, warningCodes } from '../../support/plain.js';

const greatest = (values) => values.indexOf(Math.max(...values));

/** The review's formulas, on a dense kernel. `priors` ascend. */
function plainSmic(X, k, priors) {
  const scales = X.map((row) => reach(X, row, k));
  const link = (d, a, b) => (d <= Math.max(a, b) ? Math.exp(-(d * d) / (2 * a * b)) : 0);
  const { values, vectors } = eigh(pairwise(X, (d, i, j) => link(d, scales[i], scales[j])));
  const parts = priors.map((prior, y) => {
    const vector = Array.from(vectors.column(X.length - 1 - y));
    const psi = vector.map((x) => x * Math.sign(total(vector)));
    return { psi, value: values[X.length - 1 - y], factor: prior / total(psi.map((x) => Math.max(0, x))) };
  });
  return {
    scores: X.map((_, i) => parts.map(({ psi, factor }) => factor * Math.max(0, psi[i]))),
    predict(query) {
      const links = X.map((row, i) => link(distance(query, row), reach(X, query, k - 1), scales[i]));
      return greatest(parts.map(({ psi, value, factor }) => (factor / value) * total(links.map((w, i) => w * psi[i]))));
    },
  };
}

it.each([60, 150])('gives the scores and new labels of the plain formulas on %i rows', (rows) => {
  const { X } = blobs(
    [
      [0, 0],
      [3, 0],
      [0, 3],
    ],
    rows,
  );
  const fit = smic(X, { neighbours: 10, priors: [5, 2, 3], standardize: false });
  const plain = plainSmic(X, 10, [0.2, 0.3, 0.5]);
  const labels = plain.scores.map(greatest);
  expectSamePartition(fit.labels, labels);
  const order = list(3, (label) => labels[fit.labels.indexOf(label)]);
  expectClose(
    fit.scores,
    plain.scores.map((row) => order.map((y) => row[y] / total(row))),
    1e-4,
  );
  const queries = blobs([[1, 1]], 40, 0.8).X;
  expect(fit.predict(queries).map((label) => order[label])).toEqual(queries.map(plain.predict));
});

it('puts each eigenvector on one of several congruent groups', () => {
  const jitter = gaussian(120, 2, 2);
  const X = list(3).flatMap((group) =>
    gaussian(40, 2).map((row, i) => row.map((x, j) => x + 40 * group + 1e-3 * jitter[40 * group + i][j])),
  );
  const { labels, scores } = smic(X, { clusters: 3, neighbours: 12 });
  expectSamePartition(
    labels,
    list(120, (i) => Math.floor(i / 40)),
  );
  expectClose(
    scores,
    labels.map((label) => list(3, (y) => Number(y === label))),
    1e-3,
  );
});

it('chooses the neighbours by LSMI', () => {
  const { X, truth } = blobs(
    [
      [2, 2],
      [2, -2],
      [-2, 2],
      [-2, -2],
    ],
    120,
    0.5,
  );
  const fit = smic(X, { clusters: 4, neighbours: [2, 15, 100] });
  expect(fit.neighbours).toBe(15);
  expectSamePartition(fit.labels, truth);
});

it('gives rows that no eigenvector reaches the nearest label, and says so', () => {
  const { X, truth } = blobs(
    [
      [0, 0],
      [100, 0],
      [0, 300],
    ],
    60,
  );
  const fit = smic(X, { neighbours: 12, standardize: false });
  expect(warningCodes(fit)).toEqual(['unreached-rows']);
  expect(new Set(fit.labels.map((label, i) => `${label} ${truth[i]}`)).size).toBe(3);
  expectClose(
    fit.scores.toArray().map(total),
    X.map(() => 1),
  );
});

it('refuses priors of the wrong length', () => {
  expectError(
    () => smic(gaussian(20, 2), { clusters: 3, priors: [1, 1] }),
    'invalid-option',
    /2 shares for 3 clusters/,
  );
});
