import { describe, expect, it } from 'vitest';
import { adjustedRandIndex, benchmarkClusters } from '../../src/datasets/index.js';
import { cluster, loadModel, saveModel } from '../../src/index.js';
import { blobs, expectSamePartition } from '../support/clusters.js';
import { expectError, gaussian, list, mapped, warningCodes } from '../support/plain.js';

const CENTRES = [
  [0, 0],
  [10, 0],
  [0, 10],
  [10, 10],
  [20, 5],
];
const { X, truth } = blobs(CENTRES.slice(0, 3), 90);

describe.each(['spectral', 'maximumVolumeClustering', 'smic'])('cluster by %s', (method) => {
  const fit = (rows, options) => cluster(rows, { method, neighbours: 12, ...options });

  it('chooses the count, and says so', () => {
    const result = fit(X);
    expect(result).toMatchObject({ method, clusters: 3, clustersChosen: true, sizes: [30, 30, 30] });
    expectSamePartition(result.labels, truth);
    expect(fit(X, { clusters: 3 }).clustersChosen).toBe(false);
  });

  it('does not depend on units or offsets', () => {
    expectSamePartition(
      fit(
        mapped(X, (x, _, j) => (j ? 1e-6 * x : 1e9 + x)),
        { clusters: 3 },
      ).labels,
      truth,
    );
  });

  it('keeps duplicates together, however many there are', () => {
    const copied = [...list(90), ...list(200, () => 4), ...list(30)];
    const { labels } = fit(
      copied.map((i) => X[i]),
      { clusters: 3 },
    );
    expectSamePartition(
      labels,
      copied.map((i) => truth[i]),
    );
    expect(labels[4]).toBe(0);
  });

  it('takes as many clusters as distinct rows, and no more', () => {
    const rows = list(30, (i) => CENTRES[i % 3]);
    expectSamePartition(
      fit(rows, { clusters: 3 }).labels,
      list(30, (i) => i % 3),
    );
    expectError(
      () => fit(rows, { clusters: 4 }),
      'degenerate-data',
      /3 distinct rows, too few for 4 clusters. Ask for at most 3/,
    );
    expectError(() => fit(list(5, () => [1, 2])), 'degenerate-data', /1 distinct row/);
  });

  it('takes one cluster', () => {
    expect(fit(X, { clusters: 1 }).sizes).toEqual([90]);
  });

  it('labels new rows after saving, also far from all the data', () => {
    const { model, labels } = fit(X, { clusters: 3 });
    const queries = [...CENTRES.slice(0, 3), [-1e6, -1e6], [1e6, 0], [0, 1e300]];
    expect(loadModel(saveModel(model)).predict(queries)).toEqual(list(6, (i) => labels[i % 3]));
  });

  it('clusters a sample beyond maxRows, and lets the rest follow', () => {
    const large = blobs(CENTRES.slice(0, 3), 900);
    expectSamePartition(fit(large.X, { clusters: 3, maxRows: 90 }).labels, large.truth);
  });
});

describe('cluster', () => {
  it.each(['moons', 'circles', 'cross'])('finds two %s unaided', (shape) => {
    const { data, labels } = benchmarkClusters({ shape, rows: 600 });
    expect(adjustedRandIndex(cluster(data).labels, labels)).toBeGreaterThan(0.95);
  });

  it.each([2, 4, 5])('counts %i groups that touch', (groups) => {
    const result = cluster(blobs(CENTRES.slice(0, groups), 100 * groups, 1.7).X);
    expect([result.clusters, warningCodes(result)]).toEqual([groups, []]);
  });

  it('says that the count is a guess where there are no groups', () => {
    expect(warningCodes(cluster(gaussian(400, 4)))).toEqual(['unclear-count']);
  });

  it('counts the parts of a disconnected graph, or joins the closest', () => {
    const many = blobs(
      list(20, (k) => [40 * (k % 5), 40 * Math.floor(k / 5)]),
      600,
    );
    expectSamePartition(cluster(many.X).labels, many.truth);
    const pairs = blobs(
      [
        [0, 0],
        [30, 30],
        [200, 200],
        [230, 230],
      ],
      120,
    );
    const joined = cluster(pairs.X, { clusters: 2 });
    expectSamePartition(
      joined.labels,
      pairs.truth.map((group) => group >> 1),
    );
    expect(warningCodes(joined)).toEqual(['disconnected']);
  });

  it('gives no cluster to a wild outlier', () => {
    expectSamePartition(cluster([...X, [1e9, -1e9]], { clusters: 3 }).labels.slice(0, 90), truth);
  });

  it('uses categories, and passes over constants and identifiers', () => {
    const rows = gaussian(90, 1).map(([noise], i) => ({
      id: `r${i}`,
      noise,
      same: 1,
      a: 'xyz'[i % 3],
      b: 'pqr'[i % 3],
    }));
    const result = cluster(rows, { clusters: 3 });
    expectSamePartition(result.labels, truth);
    expect(warningCodes(result)).toEqual(['identifier']);
  });

  it.each([2, 3, 4, 5, 9])('answers on %i rows', (rows) => {
    const planted = list(rows, (i) => i % 2);
    expectSamePartition(cluster(planted.map((group, i) => 100 * group + i)).labels, planted);
  });
});
