// Kernel contrasts from whole n × n matrices, as the papers define them, and finite differences.

import { eigh, solve } from '../../src/linalg/index.js';
import { centered, eye, grid, list, mapped, times, total, transposed } from './plain.js';

export const gaussianKernel = (bandwidth) => (a, b) => Math.exp(-((a - b) ** 2) / (2 * bandwidth ** 2));

/** exp(−u²/2)·H_k(u)/√(2^k·k!) for k = 0 to 3. */
export function hermiteFunctions(u) {
  return [1, 2 * u, 4 * u * u - 2, 8 * u ** 3 - 12 * u].map(
    (h, k) => (Math.exp((-u * u) / 2) * h) / Math.sqrt([1, 2, 8, 48][k]),
  );
}

export function centeredGram(values, kernel) {
  return centered(transposed(centered(grid(values.length, values.length, (a, b) => kernel(values[a], values[b])))));
}

export function denseHsic(grams) {
  const pair = (a, b) => total(mapped(a, (value, s, t) => value * b[s][t]).flat()) / a.length ** 2;
  return total(grams.flatMap((a, i) => grams.slice(0, i).map((b) => pair(a, b))));
}

export function denseCorrelations(grams, regularization) {
  const n = grams[0].length;
  const shrunk = grams.map((k) =>
    solve(
      mapped(k, (value, a, b) => value + (a === b ? (n * regularization) / 2 : 0)),
      k,
    ),
  );
  const blocks = shrunk.map((left, i) => shrunk.map((right, j) => (i === j ? eye(n) : times(left, right))));
  const { values } = eigh(
    grid(n * grams.length, n * grams.length, (a, b) => blocks[Math.floor(a / n)][Math.floor(b / n)][a % n][b % n]),
  );
  return { kgv: -total(Array.from(values, Math.log)) / 2, kcca: -Math.log(values[0]) / 2 };
}

/** Central differences of a function of a step E, along each entry of E or, if `skew`, along each plane. */
export function differenceGradient(valueAfter, m, skew, h = 1e-5) {
  return list(m * m, (k) => {
    const mirror = (k % m) * m + Math.floor(k / m);
    const step = (sign) =>
      Float64Array.from(list(m * m), (l) => sign * h * (Number(l === k) - Number(skew && l === mirror)));
    return (valueAfter(step(1)) - valueAfter(step(-1))) / (2 * h * (skew ? 2 : 1));
  });
}
