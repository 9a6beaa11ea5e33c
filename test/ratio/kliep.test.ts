import { describe, expect, it } from 'vitest';
import { kliep, mixtureKliep } from '../../src/index.js';
import {
  covariance,
  expectClose,
  expectError,
  gaussian,
  list,
  mapped,
  mean,
  times,
  total,
  transposed,
  warningCodes,
} from '../support/plain.js';

const numerator = times(gaussian(80, 2, 1), [
  [0.7, 0.3],
  [0, 0.4],
]);
const denominator = mapped(gaussian(120, 2, 2), (v) => 1.2 * v + 0.2);
const samples = { numerator, denominator };
const probes = gaussian(7, 2, 3);
const meanOf = (values) => mean(Array.from(values));

const METHODS = [
  ['newton', (given) => kliep(given, { bandwidth: 0.8, centres: 12 })],
  ['em', (given) => kliep(given, { bandwidth: 0.8, centres: 12, solver: 'em' })],
  ['tuned', (given) => kliep(given)],
  ['mixture', (given) => mixtureKliep(given, { components: 3 })],
  ['exact mixture', (given) => mixtureKliep(given, { components: 2, update: 'exact' })],
  ['ppca', (given) => mixtureKliep(given, { components: 2, method: 'ppca' })],
];

describe.each(METHODS)('%s', (_, fit) => {
  it('has mean 1 over the denominator, and its mean log over the numerator as the divergence', () => {
    const model = fit(samples);
    expectClose(meanOf(model.ratio(denominator)), 1, 1e-10);
    expectClose(meanOf(model.logRatio(numerator)), model.divergence, 1e-9);
    expectClose(model.logRatio(probes).map(Math.exp), model.ratio(probes), 1e-10);
  });

  it("finds no divergence of a sample from itself, by Jensen's inequality", () => {
    expect(fit({ numerator, denominator: numerator }).divergence).toBeLessThanOrEqual(1e-12);
  });
});

describe('kliep', () => {
  const kernel = (x, c) => Math.exp(-((x[0] - c[0]) ** 2 + (x[1] - c[1]) ** 2) / (2 * 0.8 ** 2));
  const centres = numerator.slice(0, 10);
  const basis = (rows) => rows.map((x) => centres.map((c) => kernel(x, c)));
  const precomputed = { numerator: basis(numerator), denominator: basis(denominator) };

  it.each([
    ['newton', 1e-9, 1e-6],
    ['em', 1e-4, 1e-3],
  ])('meets the conditions of the optimum with %s', (solver, tolerance, slack) => {
    const model = kliep(precomputed, { kernel: 'precomputed', solver, tolerance, maxIterations: 100_000 });
    const ratios = model.ratio(precomputed.numerator);
    const masses = transposed(precomputed.denominator).map(mean);
    const gains = transposed(precomputed.numerator).map(
      (values, l) => mean(values.map((v, i) => v / ratios[i])) / masses[l],
    );
    expect(Math.max(...gains)).toBeLessThan(1 + slack);
    expect(total(gains.map((gain, l) => Math.abs(1 - gain) * model.form.coefficients[l] * masses[l]))).toBeLessThan(
      slack,
    );
  });

  it('never loses likelihood in a pass of EM', () => {
    const path = list(8, (k) => kliep(precomputed, { kernel: 'precomputed', solver: 'em', maxIterations: k + 1 }));
    path.slice(1).forEach((model, k) => expect(model.divergence).toBeGreaterThan(path[k].divergence));
    expect(warningCodes(path[0])).toEqual(['not-converged']);
  });

  it('divides a single kernel by its mean, and tends to 1 as kernels flatten', () => {
    const one = { numerator: [[0.2], [0.9]], denominator: [[0.25]] };
    expectClose(kliep(one, { kernel: 'precomputed' }).form.coefficients, [4], 1e-10);
    expectClose(
      kliep(samples, { bandwidth: 1e7 }).ratio(probes),
      list(7, () => 1),
      1e-9,
    );
  });

  it('says so when the samples are too far apart for its kernels', () => {
    const far = { numerator, denominator: mapped(denominator, (v) => v + 1000) };
    expectError(() => kliep(far, { bandwidth: 1 }), 'degenerate-data', /larger bandwidth/);
  });
});

describe('mixtureKliep', () => {
  /** The log density of a Gaussian in two dimensions, but for a constant. */
  function quadraticForm(x, centre, [[a, b], [, d]]) {
    const [u, v] = x.map((value, j) => value - centre[j]);
    return -(d * u * u - 2 * b * u * v + a * v * v) / (2 * (a * d - b * b));
  }
  const fromFirst = (values) => Array.from(values, (value) => value - values[0]);

  it.each([0, 0.1])("has the numerator's moments as one component, with %f of its variance added", (regularization) => {
    const spread = covariance(numerator);
    const ridged = mapped(
      spread,
      (v, i, j) => v + (i === j ? (regularization * (spread[0][0] + spread[1][1])) / 2 : 0),
    );
    const model = mixtureKliep(samples, { components: 1, regularization, standardize: false });
    const plain = probes.map((x) => quadraticForm(x, transposed(numerator).map(mean), ridged));
    expectClose(fromFirst(model.logRatio(probes)), fromFirst(plain), 1e-9);
  });

  it('is unchanged by an affine map of both samples', () => {
    const move = (rows) =>
      mapped(
        times(rows, [
          [3, 1],
          [-2, 0.5],
        ]),
        (v) => v + 40,
      );
    const [plain, moved] = [(rows) => rows, move].map((change) =>
      mixtureKliep(
        { numerator: change(numerator), denominator: change(denominator) },
        { components: 1, regularization: 0 },
      ).ratio(change(probes)),
    );
    expectClose(moved, plain, 1e-9);
  });

  it('is the full Gaussian at a rank of one less than the columns', () => {
    const given = {
      numerator: times(gaussian(90, 4), gaussian(4, 4, 7)),
      denominator: mapped(gaussian(90, 4, 2), (v) => 2 * v),
    };
    const at = given.numerator.slice(0, 9);
    expectClose(
      mixtureKliep(given, { components: 1, method: 'ppca', rank: 3, tolerance: 1e-13, maxIterations: 20_000 }).logRatio(
        at,
      ),
      mixtureKliep(given, { components: 1, regularization: 0 }).logRatio(at),
      1e-5,
    );
  });

  it('removes the bias of the printed update with the exact one', () => {
    const given = { numerator: mapped(gaussian(4000, 1), (v) => 0.7 * v), denominator: gaussian(4000, 1, 2) };
    const at = [[-1], [0], [1]];
    const truth = at.map(([x]) => Math.exp((x * x) / 2 - (x * x) / 0.98) / 0.7);
    const [printed, exact] = ['moments', 'exact'].map((update) =>
      mixtureKliep(given, { components: 1, update }).ratio(at),
    );
    expectClose(exact, truth, 0.06);
    expect(printed[1] - truth[1]).toBeGreaterThan(0.2);
  });

  it('refuses options of the other method, and rows that are all alike', () => {
    expectError(() => mixtureKliep(samples, { rank: 1 }), 'invalid-option', /rank is for method: 'ppca'/);
    expectError(() => mixtureKliep(samples, { method: 'ppca', rank: 2 }), 'invalid-option', /below the 2 columns/);
    expectError(
      () => mixtureKliep({ numerator: list(9, () => [1, 2]), denominator }),
      'degenerate-data',
      /all the same/,
    );
  });
});
