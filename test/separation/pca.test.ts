import { it } from 'vitest';
import { pca } from '../../src/index.js';
import {
  covariance,
  diagonal,
  expectClose,
  eye,
  gaussian,
  mapped,
  productGrid,
  rotation,
  times,
  total,
  transposed,
} from '../support/plain.js';

it('is finite and right for [[1, 0], [2, 0]]', () => {
  const model = pca([
    [1, 0],
    [2, 0],
  ]);
  expectClose(model.axes, [[1, 0]]);
  expectClose([...model.variances, ...model.explainedVarianceRatio], [0.5, 1]);
  expectClose(
    model.transform([
      [1, 0],
      [2, 0],
    ]),
    [[-0.5], [0.5]],
  );
});

it('finds planted axes and variances', () => {
  const model = pca(times(productGrid([-3, 3], [-1, 1]), rotation(0.3)));
  expectClose(model.axes, rotation(0.3));
  expectClose(model.variances, [12, 4 / 3]);
  expectClose(model.explainedVarianceRatio, [0.9, 0.1]);
});

it.each([
  [50, 6, 6],
  [6, 50, 5],
  [7, 7, 6],
])('diagonalises the covariance of %i × %i data, of rank %i', (rows, cols, rank) => {
  const X = times(gaussian(rows, cols), gaussian(cols, cols));
  const model = pca(X);
  expectClose(times(model.axes, transposed(model.axes)), eye(rank));
  expectClose(
    times(transposed(model.axes), diagonal(model.variances.map((v) => (v * (rows - 1)) / rows)), model.axes),
    covariance(X),
    1e-11,
  );
  expectClose(total(model.explainedVarianceRatio), 1);
  expectClose(covariance(pca(X, { whiten: true, components: 3 }).transform(X)), eye(3));
});

it('keeps a column in units of 1e-6 beside one in 1e6', () => {
  const model = pca(mapped(productGrid([-1, 1], [-1, 1], [-1, 1]), (value, _, j) => value * [1e-6, 1e6, 1][j]));
  expectClose(
    model.variances.map((variance, k) => variance / [1e12, 1, 1e-12][k]),
    [8 / 7, 8 / 7, 8 / 7],
  );
  const X = mapped(times(gaussian(99, 3), gaussian(3, 3)), (value, _, j) => value * [1e-6, 1e6, 1][j]);
  expectClose(covariance(pca(X, { whiten: true }).transform(X)), eye(3), 1e-9);
});
