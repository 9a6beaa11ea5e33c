import { eigh } from '../../src/linalg/index.js';
import { diagonal, grid, mapped, times, total, transposed } from './plain.js';

/** A function of a symmetric matrix. */
export function matrixFunction(a, change) {
  const { values, vectors } = eigh(mapped(a, (value, i, j) => (value + a[j][i]) / 2));
  return times(vectors, diagonal(Array.from(values, change)), transposed(vectors));
}

export const inverse = (a) => matrixFunction(a, (value) => 1 / value);
export const squaredDistance = (x, y) => total(x.map((value, j) => (value - y[j]) ** 2));
export const gaussianKernel = (X, Y, width) =>
  grid(X.length, Y.length, (i, j) => Math.exp(-squaredDistance(X[i], Y[j]) / (2 * width ** 2)));
