import { expect, it } from 'vitest';
import { plantedTree } from '../../../bench/accuracy/dependent/generators.js';
import { scope } from '../../../bindings/workspace.js';
import { Random } from '../../../src/datasets/index.js';
import { saveModel, treeDensity } from '../../../src/index.js';
import { inputsOf } from '../../../src/models/tree-density.js';
import { drawExperts, stepOfEM } from '../../../src/separation/dependent/density/experts.js';
import { inPlainWorkspace } from '../../support/hostile-workspace.js';
import {
  covariance,
  expectClose,
  expectError,
  gaussian,
  list,
  mean,
  productGrid,
  toBlock,
  total,
  transposed,
} from '../../support/plain.js';

const PAIR = plantedTree(2, 1000, 0);
const MODEL = inPlainWorkspace(() => treeDensity(PAIR.sources));

it.each([null, 0])('never lowers the likelihood in a step of EM, with the parent %s', (parent) =>
  scope(() => {
    const sources = toBlock(transposed(PAIR.sources));
    const inputs = inputsOf(sources, parent);
    const weights = drawExperts(4, inputs, sources.row(1), new Random(1));
    const path = list(30, () => stepOfEM(weights, inputs, sources.row(1)));
    expect(Math.min(...path.slice(1).map((value, k) => value - path[k]))).toBeGreaterThan(-1e-12);
    expect(path[29]).toBeGreaterThan(path[0] + 0.1);
  }),
);

it('integrates to 1, and draws rows with the moments of that density', () => {
  const axis = list(241, (k) => (k - 120) / 20);
  const points = productGrid(axis, axis);
  const masses = Array.from(
    inPlainWorkspace(() => MODEL.logDensity(points)),
    (value) => Math.exp(value) / 400,
  );
  expect(total(masses)).toBeCloseTo(1, 3);
  const drawn = MODEL.sample(20_000, { seed: 2 }).toArray();
  for (const moment of [
    ([x]) => x,
    ([x, y]) => x * y,
    ([, y]) => y * y,
    ([x, y]) => Math.abs(x - y),
    ([x, y]) => Math.sin(3 * x) * Math.cos(2 * y),
  ])
    expect(Math.abs(mean(drawn.map(moment)) - total(points.map((point, k) => masses[k] * moment(point))))).toBeLessThan(
      0.03,
    );
});

it('comes near the true density of new rows', () => {
  const { sources, logDensities } = plantedTree(3, 2000, 0);
  const rows = sources.toArray();
  const model = inPlainWorkspace(() => treeDensity(rows.slice(0, 1000), { unmix: false }));
  expect(mean(logDensities.slice(1000)) - mean(Array.from(model.logDensity(rows.slice(1000))))).toBeLessThan(0.1);
});

it('is the Gaussian of most likelihood on Gaussian data', () => {
  const X = gaussian(500, 2).map(([a, b]) => [3 * a + 5, a + b]);
  const model = inPlainWorkspace(() => treeDensity(X, { structure: 'clusters' }));
  const [[a, b], [, c]] = covariance(X);
  expect(model.factors.map(({ weights }) => weights.rows)).toEqual([3, 3]);
  expectClose(
    [mean(Array.from(model.logDensity(X)))],
    [-Math.log(2 * Math.PI * Math.E) - Math.log(a * c - b * b) / 2],
    1e-6,
  );
});

it('gives a row the same finite value alone, in company and far away', () => {
  expect(MODEL.logDensity([[1, 2]])[0]).toBe(
    MODEL.logDensity([
      [0, 0],
      [3, 1],
      [1, 2],
    ])[2],
  );
  expect(MODEL.logDensity([[1e6, -1e6]])[0]).toBeLessThan(-1e9);
});

it('refuses data with no density, a senseless sample and a broken forest', () => {
  expectError(() => treeDensity(gaussian(50, 2).map(([a, b]) => [a, b, a - b])), 'degenerate-data', /rank 2/);
  expectError(() => MODEL.sample(0.5), 'invalid-input', /whole number/);
  expectError(() => MODEL.sample(1e12), 'too-large');
  expectError(
    () => saveModel({ ...MODEL, factors: [...MODEL.factors].reverse() }),
    'invalid-model',
    /before its parent/,
  );
  expectError(() => saveModel({ ...MODEL, factors: MODEL.factors.slice(0, 1) }), 'invalid-model', /leaves out/);
});
