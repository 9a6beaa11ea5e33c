import { describe, expect, it } from 'vitest';
import { crosstalk, laplace, mix, uniform } from '../../../bench/accuracy/robust/data.js';
import { scope } from '../../../bindings/workspace.js';
import { Random, whiteningIndex } from '../../../src/datasets/index.js';
import { betaWhitening, fastICA, pca, robustICA, robustPCA, separate } from '../../../src/index.js';
import { negativeHalfSquares } from '../../../src/separation/robust/frame.js';
import { blendedPass, dualPass, weightedPass } from '../../../src/separation/robust/ica/contrasts.js';
import { divergence } from '../../../src/separation/robust/whitening/choose-beta.js';
import {
  covariance,
  diagonal,
  expectClose,
  expectError,
  eye,
  gaussian,
  grid,
  list,
  mapped,
  mean,
  productGrid,
  times,
  toBlock,
  total,
  transposed,
  warningCodes,
} from '../../support/plain.js';

const A = [
  [1, 0.5, 0],
  [0.2, 0.8, -0.4],
  [0.3, 0, 1.2],
];
const CLEAN = mix(920, A, [uniform, laplace, uniform], new Random(1));
const JUNK = mapped(gaussian(80, 3), (value) => 20 + 6 * value);
const DIRTY = [...CLEAN, ...JUNK];
const JUNK_ROWS = list(80, (i) => 920 + i);
const exact = { beta: 0.2, tolerance: 1e-13 };

describe('betaWhitening', () => {
  it('is ordinary symmetric whitening at β = 0', () => {
    const model = betaWhitening(DIRTY, { beta: 0 });
    expectClose(model.covariance, covariance(DIRTY), 1e-10);
    expectClose(model.mean, transposed(DIRTY).map(mean));
    expectClose(model.unmixing, transposed(model.unmixing));
    expectClose(covariance(model.transform(DIRTY)), eye(3), 1e-10);
    expect([model.inlierShare, ...new Set(model.weights)]).toEqual([1, 1]);
  });

  it('has V = (1 + β)·I on the corners of a cube', () => {
    const corners = productGrid([-1, 1], [-1, 1], [-1, 1], [-1, 1]);
    const model = betaWhitening(corners, exact);
    expectClose(model.covariance, diagonal([1.2, 1.2, 1.2, 1.2]), 1e-11);
    expectClose(betaWhitening([-1, 1, -1, 1], exact).inlierShare, 1.0078581596, 1e-10);
  });

  it('solves its estimating equations, with the weights that it reports', () => {
    const { weights, transform } = betaWhitening(DIRTY, exact);
    const z = transform(DIRTY).toArray();
    expectClose(
      weights,
      z.map((row) => Math.exp(-0.1 * Math.hypot(...row) ** 2)),
      1e-11,
    );
    const weighted = transposed(mapped(z, (value, i) => (1.2 * value * weights[i]) / total(weights)));
    expectClose(weighted.map(total), [0, 0, 0], 1e-11);
    expectClose(times(weighted, z), eye(3), 1e-11);
  });

  it('follows an affine map of the data', () => {
    const [before, after] = [DIRTY, mapped(times(DIRTY, A), (value) => value + 7)].map((X) => betaWhitening(X, exact));
    expectClose(after.covariance, times(transposed(A), before.covariance, A), 1e-10);
    expectClose(after.weights, before.weights, 1e-10);
    expectClose(after.inlierShare, before.inlierShare, 1e-10);
  });

  it.each([1e6, 1e18, 1e300])('is not moved by rows at %d, which only lower κ', (far) => {
    const [before, after] = [CLEAN, [...CLEAN, ...grid(80, 3, () => far)]].map((X) => betaWhitening(X, exact));
    expectClose(after.covariance, before.covariance, 1e-10);
    expectClose(after.mean, before.mean, 1e-10);
    expectClose(after.inlierShare, 0.92 * before.inlierShare, 1e-10);
    expect(after.outliers).toEqual([...before.outliers, ...JUNK_ROWS]);
  });

  it('finds the share and the covariance of a Gaussian among outliers', () => {
    const X = mapped(gaussian(50_000, 2), (value, i) => value + (i % 5 === 0 ? 20 : 0));
    const model = betaWhitening(X, { beta: 0.2 });
    expectClose(model.inlierShare, 0.8, 0.01);
    expectClose(model.covariance, eye(2), 0.02);
  });

  it('has a held-out score that is least at the fit with the same β', () => {
    const { unmixing, mean: centre, inlierShare } = betaWhitening(DIRTY, exact);
    const score = (stretch, shift, mass) =>
      scope(() => {
        const shifts = times(unmixing, transposed(centre));
        const affine = unmixing
          .toArray()
          .map((row, i) => [...row, shifts[i][0] + shift].map((value) => value * stretch));
        return divergence(toBlock(affine), mass * inlierShare, toBlock(transposed(DIRTY)), 0.2);
      });
    for (const step of [-1e-3, 1e-3])
      for (const moved of [
        [1 + step, 0, 1],
        [1, step, 1],
        [1, 0, 1 + step],
      ])
        expect(score(...moved)).toBeGreaterThan(score(1, 0, 1));
  });

  it('chooses β = 0 for a Gaussian and more for outliers, even for one that a sample would miss', () => {
    expect(betaWhitening(gaussian(500, 3)).beta).toBe(0);
    expect(betaWhitening(DIRTY, { folds: 3 }).outliers).toEqual(JUNK_ROWS);
    expect(betaWhitening([...gaussian(30_000, 2), [1e4, 1e4]], { folds: 3 }).outliers).toEqual([30_000]);
  });

  it('warns when no β above 0 can be fitted', () => {
    const X = mapped(gaussian(400, 2), (value, i, j) => (j === 1 && i % 100 > 0 ? 0 : value));
    expect(warningCodes(betaWhitening(X))).toEqual(['weights-collapsed']);
  });

  it('is scored by singular values', () => {
    expectClose(
      whiteningIndex(
        [
          [1, 5],
          [0, 1],
        ],
        eye(2),
      ),
      29 / 54,
    );
    expectError(() => whiteningIndex(eye(2), eye(3)), 'invalid-input', /2 × 2.*3 × 3/);
  });
});

it.each([betaWhitening, robustICA, robustPCA])('%o names a β that drives all weights to zero', (fit) => {
  expectError(() => fit(CLEAN, { beta: 1e4 }), 'degenerate-data', /beta 10000 the weights fell to zero.*Lower beta/);
});

describe('robustICA', () => {
  it.each([
    {},
    { method: 'deflation', beta: 0.2 },
    { contrast: 'trimmed', beta: 0.2 },
    { contrast: 'blended', beta: 0.2 },
  ])('unmixes what FastICA cannot, with %j', (options) => {
    const model = robustICA(DIRTY, options);
    expect(crosstalk(fastICA(DIRTY).unmixing, A)).toBeGreaterThan(0.1);
    expect(crosstalk(model.unmixing, A)).toBeLessThan(0.01);
    expect(model.outliers).toEqual(expect.arrayContaining(JUNK_ROWS));
    const kept = DIRTY.filter((_, i) => !model.outliers.includes(i));
    expect(kept.length).toBeGreaterThan(910);
    expectClose(
      covariance(model.transform(kept)).map((row, k) => row[k]),
      [1, 1, 1],
      1e-10,
    );
  });

  it('is FastICA with the Gaussian contrast at β = 0', () => {
    const expected = fastICA(CLEAN, { nonlinearity: 'gauss', tolerance: 1e-15 }).unmixing;
    for (const contrast of ['weighted', 'plain', 'switching'])
      expectClose(robustICA(CLEAN, { beta: 0, contrast, tolerance: 1e-15 }).unmixing, expected, 1e-6);
  });

  it.each([uniform, laplace])('finds the sign of the dual rule for itself', (draw) => {
    const X = mix(2000, A, [draw], new Random(2));
    expect(crosstalk(robustICA(X, { beta: 0, contrast: 'dual' }).unmixing, A)).toBeLessThan(0.01);
  });

  it('switches to the dual rule for outliers at right angles to a source', () => {
    const X = [...mix(2000, eye(2), [uniform], new Random(3)), ...list(100, (i) => [1, 30 + i / 5])];
    const error = (contrast) => crosstalk(robustICA(X, { beta: 0.1, contrast, start: eye(2) }).unmixing, eye(2));
    expect(error('switching')).toBeLessThan(Math.min(0.01, error('plain') / 2));
  });

  it('has contrasts that meet where they should', () => {
    scope(() => {
      const z = toBlock(gaussian(2, 300));
      const [v, across] = [[[0.6, 0.8]], [[-0.8, 0.6]]].map(toBlock);
      const plain = (w) => weightedPass(toBlock([list(300, () => 0)]))(w, z);
      const along = (pass, w) => times(pass.moments, transposed(w))[0][0];
      // In two dimensions the dual contrast of v is the plain one of its perpendicular, so both turn alike.
      expectClose(along(dualPass(z, false)(v, z), across), along(plain(across), v), 1e-10);
      expectClose(blendedPass(z, 1e-9)(v, z).moments, plain(v).moments, 1e-5);
      expectClose(negativeHalfSquares(v), [-0.18, -0.32]);
    });
  });

  it('warns of Gaussian sources, and refuses the blend that has no contrast', () => {
    expect(warningCodes(robustICA(gaussian(1000, 3), { beta: 0.1 }))).toContain('gaussian-sources');
    expectError(() => robustICA(CLEAN, { blend: 0.5 }), 'invalid-option', /other than the 0.5/);
  });
});

describe('robustPCA', () => {
  const X = mapped(gaussian(2000, 4), (value, _, j) => value * [4, 2, 1, 0.5][j]);
  const spoilt = [...X, ...mapped(gaussian(200, 4), (value, _, j) => value + (j > 1 ? 30 : 0))];

  it.each(['residual', 'covariance'])('is ordinary PCA at β = 0, by %s', (method) => {
    const [found, expected] = [robustPCA(spoilt, { components: 2, beta: 0, method }), pca(spoilt, { components: 2 })];
    expectClose(found.axes, expected.axes, 1e-10);
    expectClose(found.explainedVarianceRatio, expected.explainedVarianceRatio, 1e-10);
  });

  it.each(['residual', 'covariance'])('gives the axes and variances of the clean rows, by %s', (method) => {
    const [found, expected] = [robustPCA(spoilt, { components: 2, method, folds: 3 }), pca(X, { components: 2 })];
    expectClose(found.axes, expected.axes, 0.03);
    expectClose(
      found.variances.map((value, k) => value / expected.variances[k]),
      [1, 1],
      0.05,
    );
    expect(found.outliers.slice(-200)).toEqual(list(200, (i) => 2000 + i));
  });

  it('finds a plane on which most rows lie exactly, with more columns than rows', () => {
    const plane = gaussian(2, 40, 3);
    const rows = times(gaussian(30, 2), plane);
    const model = robustPCA([...rows, ...mapped(gaussian(4, 40), (value) => 9 * value)], { components: 2 });
    expectClose(model.inverseTransform(model.transform(rows)), rows, 1e-8);
    expect(model.outliers).toEqual([30, 31, 32, 33]);
    expectError(() => robustPCA(rows), 'invalid-input', /more rows than columns/);
  });

  it('refuses to weigh by a residual that is always 0', () => {
    expectError(() => robustPCA(X, { components: 4, method: 'residual' }), 'invalid-option', /rank 4.*no residual/);
  });
});

it.each(['robustICA', 'betaWhitening', 'robustPCA', 'invariantCoordinates'])('separate offers %s', (method) => {
  const { sources, model } = separate(DIRTY, { method, seed: 1 });
  expect(model.outliers).toEqual(expect.arrayContaining(JUNK_ROWS));
  expectClose(covariance(sources.toArray().slice(0, 920)), eye(3), 0.15);
});
