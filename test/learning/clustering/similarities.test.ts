import { describe, expect, it } from 'vitest';
import { benchmarkClusters } from '../../../src/datasets/index.js';
import { loadModel, maximumVolumeClustering, saveModel } from '../../../src/index.js';
import { blobs, distance, expectSamePartition, gaussianSimilarity, pairwise, reach } from '../../support/clusters.js';
import { expectClose, expectError, list, mapped, mean, total, warningCodes } from '../../support/plain.js';

const { X } = blobs(
  [
    [5, 2, 4],
    [3, 4, 4],
  ],
  41,
  0.8,
);
const onMatrix = (matrix, options) => maximumVolumeClustering(matrix, { similarity: 'precomputed', ...options });
const unit = X.map((row) => row.map((x) => x / Math.hypot(...row)));

function linked(points, k, links, weight) {
  const scales = points.map((row) => reach(points, row, k));
  const limit = { all: () => Infinity, either: Math.max, mutual: Math.min }[links];
  return pairwise(points, (d, i, j) => (d <= limit(scales[i], scales[j]) ? weight(d, scales[i], scales[j]) : 0));
}

function compressed(matrix) {
  const kept = matrix.map((row) => row.flatMap((value, j) => (value ? [j] : [])));
  return {
    rows: matrix.length,
    cols: matrix[0].length,
    indptr: list(matrix.length + 1, (i) => kept.slice(0, i).flat().length),
    indices: kept.flat(),
    values: matrix.flat().filter(Boolean),
  };
}

describe.each(['all', 'either', 'mutual'])('with %s links', (links) => {
  it.each([
    ['gaussian', X, { bandwidth: 1.5 }, (d) => Math.exp(-(d * d) / 4.5)],
    ['local', X, {}, (d, a, b) => Math.exp(-(d * d) / (2 * a * b))],
    ['cosine', unit, {}, (d) => 1 - (d * d) / 2],
  ])('builds the %s similarity as its formula does', (similarity, points, options, weight) => {
    const W = linked(points, 15, links, weight);
    const fit = maximumVolumeClustering(X, { similarity, links, neighbours: 15, standardize: false, ...options });
    expectClose(fit.responses, onMatrix(W).responses, 1e-9);
    expectClose(fit.responses, onMatrix(compressed(W), { solver: 'matrix-free' }).responses, 1e-7);
  });
});

it('measures a relative bandwidth in mean distances', () => {
  const spread = mean(X.flatMap((row, i) => X.slice(0, i).map((other) => distance(row, other))));
  expectClose(maximumVolumeClustering(X, { relativeBandwidth: 0.5, standardize: false }).bandwidth, spread / 2, 1e-9);
});

it('takes nI − W as the complement', () => {
  const W = gaussianSimilarity(X, 1);
  const Q = mapped(W, (w, i, j) => (i === j ? X.length : 0) - w);
  const { responses: h, objective } = onMatrix(W, { quadratic: 'complement' });
  const volume = total(mapped(Q, (q, i, j) => q * h[i] * h[j]).flat());
  expectClose(objective, 0.01 * volume - 2 * total(h.map(Math.abs)), 1e-10);
});

it('chooses by LSMI the one bandwidth that parts nested circles', () => {
  const { data, labels } = benchmarkClusters({ shape: 'circles', rows: 150 });
  const fit = (relativeBandwidth) => maximumVolumeClustering(data, { relativeBandwidth });
  expectSamePartition(fit([4, 0.1, 1]).labels, labels);
  for (const wide of [4, 1]) expect(() => expectSamePartition(fit(wide).labels, labels)).toThrow();
});

it('finds five clusters by splitting again', () => {
  const five = blobs(
    [
      [0, 0],
      [9, 0],
      [0, 9],
      [9, 9],
      [20, 4],
    ],
    100,
  );
  expectSamePartition(maximumVolumeClustering(five.X, { clusters: 5, neighbours: 7 }).labels, five.truth);
});

describe('a new row', () => {
  const queries = blobs([[4, 3, 4]], 30, 1).X;
  const similarities = queries.map((query) => X.map((row) => Math.exp(-0.5 * distance(query, row) ** 2)));

  it('gets the sign of its weighted responses', () => {
    const fit = onMatrix(gaussianSimilarity(X, 1));
    const expected = similarities.map((row) => Number(total(row.map((w, j) => w * fit.responses[j])) < 0));
    expect(new Set(expected).size).toBe(2);
    expect(loadModel(saveModel(fit)).predict(similarities)).toEqual(expected);
    expect(fit.predict(compressed(similarities))).toEqual(expected);
    expect(maximumVolumeClustering(X, { bandwidth: 1, neighbours: 40 }).predict(queries)).toEqual(expected);
  });

  it('is refused if it is similar to nothing', () => {
    expectError(
      () => onMatrix(gaussianSimilarity(X, 1)).predict([X.map(() => 0)]),
      'degenerate-data',
      /similar to no fitted row/,
    );
  });
});

it('warns of a graph in more parts than clusters, and of a row with no direction', () => {
  const three = blobs(
    [
      [0, 0],
      [50, 0],
      [0, 50],
    ],
    45,
  );
  expect(warningCodes(maximumVolumeClustering(three.X, { links: 'either', neighbours: 6 }))).toEqual(['disconnected']);
  const cosine = { similarity: 'cosine', neighbours: 8, standardize: false };
  expect(warningCodes(maximumVolumeClustering([...X, [0, 0, 0]], cosine))).toContain('zero-row');
});

it.each([
  [
    [
      [1, 0.5, 0],
      [0.5, 1, 0],
    ],
    {},
    'invalid-input',
    /square/,
  ],
  [
    [
      [1, 0.5],
      [0.2, 1],
    ],
    {},
    'invalid-input',
    /row 0, column 1.*symmetric/,
  ],
  [
    [
      [1, -1],
      [-1, 1],
    ],
    {},
    'invalid-input',
    /at least 0/,
  ],
  [
    [
      [1, 2],
      [2, 1],
    ],
    { quadratic: 'given' },
    'degenerate-data',
    /not positive definite/,
  ],
  [
    [
      [1, 0],
      [0, 1],
    ],
    { neighbours: 3 },
    'invalid-option',
    /neighbours has no use/,
  ],
  [
    [
      [1, 0],
      [0, 1],
    ],
    { method: 'soft', solver: 'admm' },
    'invalid-option',
    /for hard labels/,
  ],
])('refuses the precomputed %j with %j', (matrix, options, code, message) => {
  expectError(() => onMatrix(matrix, options), code, message);
});
