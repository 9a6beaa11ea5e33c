// The null draws that come from the Fourier transform, against plain sums and plain permutations.

import { expect, it } from 'vitest';
import { scope } from '../../bindings/workspace.js';
import { Random } from '../../src/core/random.js';
import { framesOf, rotatedSums } from '../../src/dependence/independence/rotations.js';
import { hsic, testIndependence } from '../../src/index.js';
import { gaussianFeatures } from '../../src/numerics/kernel/spectrum.js';
import { inPlainWorkspace } from '../support/hostile-workspace.js';
import { expectClose, gaussian, list, mapped, toBlock, total } from '../support/plain.js';

it.each([5, 256, 1024, 1025, 2051])('gives the weighted squares at each shift, on %i rows', (n) => {
  const [x, y] = [gaussian(2, n, 1), gaussian(3, n, 2)];
  const [wx, wy] = [mapped(gaussian(3, 2, 3), Math.abs), mapped(gaussian(2, 3, 4), Math.abs)];
  const [xOrder, yOrder] = [1, 2].map((seed) => new Random(seed).permutation(n));
  const { frames, length } = framesOf(n);
  const side = (features, weights) => ({ features: toBlock(features), weights: toBlock(weights) });
  const sums = scope(() => rotatedSums(side(x, wx), side(y, wy), xOrder, yOrder));
  expect(sums.length).toBe(6 * length);
  for (const shift of [0, 1, 3, length - 1]) {
    const turned = (t) => (t < frames * length ? t - (t % length) + ((t + shift) % length) : t);
    const squares = x.map((u) => y.map((v) => total(list(n, (t) => u[xOrder[t]] * v[yOrder[turned(t)]])) ** 2));
    const expected = wx.flatMap((a) => wy.map((b) => total(mapped(squares, (c, i, j) => a[i] * b[j] * c).flat())));
    expectClose(sums.subarray(6 * shift, 6 * shift + 6), expected, 1e-7);
  }
});

it.each([300, 1500])('never draws the data themselves, on %i rows', (n) => {
  const [x] = gaussian(1, n);
  expect(testIndependence(x, x, { permutations: 1199 }).pValue).toBe(1 / 1200);
});

it('gives HSIC the p-value that free permutations give', () =>
  inPlainWorkspace(() => {
    const [x, noise] = gaussian(2, 260, 7);
    const y = noise.map((value, i) => value + 0.1 * x[i]);
    const settings = { bandwidth: 1 };
    const { value, pValue } = hsic(x, y, { ...settings, permutations: 9999 });
    const shuffled = (seed) => Array.from(new Random(seed).permutation(260), (i) => y[i]);
    const plain = list(600, (seed) => hsic(x, shuffled(seed), settings).value).filter((v) => v >= value).length / 600;
    expect(plain > 0.02 && plain < 0.9).toBe(true);
    expect(Math.abs(pValue - plain)).toBeLessThan(3.5 * Math.sqrt((plain * (1 - plain)) / 600));
  }));

it('factors a kernel on many points from the pivots of a sample', () =>
  scope(() => {
    const points = list(9001, (i) => (2 * i) / 9000 - 1);
    const features = gaussianFeatures(toBlock([points]), 0.3, 40);
    const pairs = list(50, (k) => [180 * k, 9000 - 77 * k]);
    expectClose(
      pairs.map(([a, b]) => total(list(features.rows, (k) => features.get(k, a) * features.get(k, b)))),
      pairs.map(([a, b]) => Math.exp(-((points[a] - points[b]) ** 2) / 0.18)),
      1e-4,
    );
  }));
