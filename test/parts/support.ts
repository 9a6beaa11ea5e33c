import { Random } from '../../src/datasets/index.js';
import { pca } from '../../src/index.js';
import { grid, nested, times, total, transposed } from '../support/plain.js';

/** Sources drawn by column, a Gaussian mixing (columns × sources), and their mixture. */
export function planted(rows, sources, draw, { seed = 1, cols = sources } = {}) {
  const random = new Random(seed);
  const A = grid(cols, sources, () => random.normal());
  const S = grid(rows, sources, (_, j) => draw(random, j));
  return { S, A, X: times(S, transposed(A)) };
}

export function uniform(rows, cols, seed = 1) {
  const random = new Random(seed);
  return grid(rows, cols, () => 0.1 + random.uniform());
}

/** For each row of unmixing·mixing, the share of its energy outside its largest entry. */
export const leaks = (unmixing, A) =>
  times(unmixing, A).map((row) => 1 - Math.max(...row.map((x) => x * x)) / total(row.map((x) => x * x)));

export const sumOfAll = (a) => total(nested(a).flat());

/** Central differences of `valueAfter(step)`. */
export function differences(length, valueAfter, h = 1e-6) {
  const step = (k, size) => Float64Array.from({ length }, (_, i) => (i === k ? size : 0));
  return Array.from({ length }, (_, k) => (valueAfter(step(k, h)) - valueAfter(step(k, -h))) / (2 * h));
}

/** The most that any value exceeds the one before it. */
export const largestRise = (values) => Math.max(...Array.from(values.slice(1), (value, k) => value - values[k]));

/** Channels × samples, with zero mean and the identity as covariance. */
export function whitened(X) {
  return transposed(pca(X, { whiten: true }).transform(X));
}
