// Wei's variance formulas: against quadrature, against the bound, and against simulation.

import { describe, expect, it } from 'vitest';
import { bimodal, drawSources, flatTopped, laplace, simulate } from '../../bench/accuracy/wei-sources.js';
import { loadVector, scope } from '../../bindings/workspace.js';
import { density } from '../../src/datasets/index.js';
import { fastICA } from '../../src/index.js';
import { cramerRaoBound, gainVariance } from '../../src/separation/fastica/accuracy.js';
import { fitScore, sourceMoments } from '../../src/separation/fastica/moments.js';
import { inPlainWorkspace } from '../support/hostile-workspace.js';
import { expectClose, eye, integrate, list, mean, productGrid, total } from '../support/plain.js';

const b4 = Math.sqrt(1.2254167024651776 / 3.625609908221908);
const bell = (x, centre) => Math.exp(-((x - centre) ** 2) / 0.2);
const PDFS = {
  laplace: density('b').pdf,
  flat: (x) => Math.exp(-((b4 * x) ** 4)),
  uniform: () => 1,
  bimodal: (x) => bell(x, 3) + 10 * bell(x, -0.3),
};
const G = {
  kurtosis: [(u) => u ** 3, (u) => 3 * u * u],
  gauss: [(u) => u * Math.exp((-u * u) / 2), (u) => (1 - u * u) * Math.exp((-u * u) / 2)],
  tanh: [Math.tanh, (u) => 1 - Math.tanh(u) ** 2],
};

function exactMoments(source, name) {
  const reach = source === 'uniform' ? Math.sqrt(3) : 30;
  const over = (f) => integrate((x) => f(x) * PDFS[source](x), -reach, reach, 120_000);
  const mass = over(() => 1);
  const E = (f) => over(f) / mass;
  const [g, slope] = G[name];
  const [gamma, eta] = [E((u) => u * g(u)), E(g)];
  return {
    alpha: E(slope) - gamma,
    v: E((u) => g(u) ** 2) - gamma ** 2 - eta ** 2,
    eta,
    tau: (E((u) => u ** 4) - 1) / 4,
    skewness: E((u) => u ** 3),
  };
}

const offDiagonal = (estimator) =>
  total(productGrid(list(3), list(3)).map(([i, j]) => (i === j ? 0 : gainVariance(estimator, i, j))));
const NONLINEARITIES = { three: ['kurtosis', 'gauss', 'tanh'], four: ['gauss', 'tanh', 'kurtosis'] };
const DRAWS = { bimodal, flat: flatTopped, laplace };
const estimatorFor = (sources, names, more = {}) => ({
  moments: sources.map((source, i) => exactMoments(source, names[i])),
  ...more,
});

describe('the formulas', () => {
  it.each([
    ['laplace', 1.25, [-3, 0.21064, 0.14776]],
    ['flat', 0.29711, [0.81156, -0.12776, -0.07711]],
    ['uniform', 0.2, [1.2, -0.21709, -0.12608]],
    ['bimodal', 1.73525, [-4.941, 0.53661, 0.35541]],
  ])('rest on the published α and τ for %s, which the core estimates from a sample', (source, tau, alphas) => {
    const sample = drawSources([DRAWS[source] ?? density('c').draw], 400_000, 1).data;
    Object.keys(G).forEach((name, k) => {
      const exact = exactMoments(source, name);
      expectClose([exact.alpha, exact.tau], [alphas[k], tau], 1e-5);
      const estimated = scope(() => sourceMoments(loadVector(sample), name));
      for (const key of Object.keys(exact))
        expectClose(
          estimated[key],
          exact[key],
          0.1 * Math.abs(exact[key]) + (key === 'skewness' || name === 'kurtosis' ? 0.04 : 0.003),
          key,
        );
    });
  });

  it('give the limits of examples 3 and 4', () => {
    expectClose(offDiagonal(estimatorFor(['bimodal', 'flat', 'laplace'], NONLINEARITIES.three)), 6.2546, 1e-4);
    expectClose(offDiagonal(estimatorFor(['flat', 'laplace', 'bimodal'], NONLINEARITIES.three)), 8.6092, 1e-4);
    for (const [knownMean, row, sum] of [
      [false, [1.7353, 0.2362, 1.1078], 3.5898],
      [true, [1.7353, 0.3284, 1.3063], 4.5937],
    ]) {
      const estimator = estimatorFor(
        list(3, () => 'bimodal'),
        NONLINEARITIES.four,
        { knownMean },
      );
      expectClose([...list(3, (j) => gainVariance(estimator, 0, j)), offDiagonal(estimator)], [...row, sum], 1e-4);
    }
  });

  it('meet the Cramér–Rao bound with weighted scores, and miss it without the weights', () => {
    const kappas = [1.3708397, 2];
    const moments = kappas.map((kappa) => ({ alpha: kappa - 1, v: kappa - 1, eta: 0 }));
    expectClose(
      [gainVariance({ moments, weight: (j) => 1 / kappas[j] }, 0, 1), cramerRaoBound(kappas, moments, 0, 1)],
      [1.148317, 1.148317],
      1e-6,
    );
    const flat = estimatorFor(['flat', 'flat'], ['kurtosis', 'kurtosis']);
    expectClose(
      [gainVariance(flat, 0, 1), cramerRaoBound([kappas[0], kappas[0]], flat.moments, 0, 1)],
      [1.5983, 1.5592],
      1e-4,
    );
  });
});

it('the fitted score has κ = 1 for a Gaussian and 1.371 for GG(4), and stays finite for two values', () => {
  const kappa = (draw) => scope(() => fitScore(loadVector(drawSources([draw], 200_000, 2).data)).kappa);
  expectClose([kappa((random) => random.normal()), kappa(flatTopped)], [1, 1.37084], 0.015);
  expect(kappa((random) => random.sign())).toBeLessThan(1e8);
});

describe('simulated variances are within 10% of the formulas, and 95% intervals cover 93 to 97%', () => {
  it.each([
    ['example 3', ['bimodal', 'flat', 'laplace'], [0, 1, 2], { nonlinearity: NONLINEARITIES.three }],
    [
      'example 4 with a known mean',
      list(3, () => 'bimodal'),
      [0, 1, 2],
      { nonlinearity: NONLINEARITIES.four, mean: [0, 0, 0] },
    ],
    [
      'deflation',
      ['bimodal', 'flat', 'laplace'],
      [0, 2, 1],
      { nonlinearity: ['gauss', 'tanh', 'kurtosis'], method: 'deflation' },
    ],
  ])('%s', (_, sources, order, options) => {
    const { errors, coverage } = inPlainWorkspace(() =>
      simulate(
        sources.map((source) => DRAWS[source]),
        order,
        options,
        5000,
        2000,
      ),
    );
    const limit = offDiagonal(
      estimatorFor(
        order.map((j) => sources[j]),
        options.nonlinearity,
        { knownMean: 'mean' in options, deflation: 'method' in options },
      ),
    );
    expectClose(mean(errors) / limit, 1, 0.1);
    expectClose(mean(coverage), 0.95, 0.02);
  });

  it('the efficient scheme, against the bound', () => {
    const { errors, coverage } = inPlainWorkspace(() =>
      simulate([flatTopped, flatTopped], [0, 1], { method: 'efficient' }, 5000, 1500),
    );
    expectClose(mean(errors) / (2 * 1.5592), 1, 0.1);
    expectClose(mean(coverage), 0.95, 0.02);
  });

  it('a known mean under a full mixing, where the cross terms of equation 40 count', () => {
    const start = [
      [1, 1, 1],
      [1, -1, 0],
      [0, 1, -1],
    ];
    const mix = ([a, b, c]) => [(a + 2 * b + c) / 3, (a - b + c) / 3, (a - b - 2 * c) / 3];
    const options = { start, mean: [0, 0, 0], nonlinearity: 'gauss', standardErrors: true };
    const fits = inPlainWorkspace(() =>
      list(1500, (seed) => fastICA(drawSources([bimodal, bimodal, bimodal], 3000, seed).toArray().map(mix), options)),
    );
    const ratios = start
      .flat()
      .map(
        (truth, k) =>
          mean(fits.map((fit) => (fit.unmixing.data[k] - truth) ** 2)) /
          mean(fits.map((fit) => fit.standardErrors.data[k] ** 2)),
      );
    expectClose(
      ratios,
      list(9, () => 1),
      0.12,
    );
  });
});

it("reports accuracy in the model's order of components", () => {
  const X = drawSources([bimodal, flatTopped, laplace], 50_000, 3)
    .toArray()
    .map(([a, b, c]) => [a + c, b + 2 * c, c]);
  const sorted = fastICA(X, { standardErrors: true, tolerance: 1e-16 });
  const restarted = fastICA(X, { standardErrors: true, tolerance: 1e-16, start: sorted.unmixing });
  for (const key of ['standardErrors', 'gainVariances', 'cramerRaoBound'])
    expectClose(sorted[key], restarted[key], 1e-5, key);
  expect(sorted.cramerRaoBound.data.every((bound, k) => bound <= sorted.gainVariances.data[k])).toBe(true);
  expect(fastICA(X, { start: eye(3) }).standardErrors).toBeUndefined();
});
