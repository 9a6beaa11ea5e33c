import { describe, expect, it } from 'vitest';
import { amariIndex, benchmarkMixture, Random } from '../../src/datasets/index.js';
import { fastICA, pca } from '../../src/index.js';
import { qr } from '../../src/linalg/index.js';
import { inPlainWorkspace } from '../support/hostile-workspace.js';
import {
  covariance,
  expectClose,
  expectError,
  eye,
  gaussian,
  grid,
  list,
  mapped,
  mean,
  productGrid,
  rotation,
  times,
  total,
  transposed,
  warningCodes,
} from '../support/plain.js';

const { data, mixing } = benchmarkMixture({ rows: 4000, densities: ['b', 'c', 'g'], seed: 1 });
const start = fastICA(data).unmixing;
const tanh = { g: Math.tanh, derivative: (u) => 1 - Math.tanh(u) ** 2 };
const gauss = { g: (u) => u * Math.exp((-u * u) / 2), derivative: (u) => (1 - u * u) * Math.exp((-u * u) / 2) };
const cube = { g: (u) => u ** 3, derivative: (u) => 3 * u * u };
const affine = ({ g, derivative }, factor, linear = 0) => ({
  g: (u) => factor * g(u) + linear * u,
  derivative: (u) => factor * derivative(u) + linear,
});
const exactly = (nonlinearity, more = {}) => fastICA(data, { nonlinearity, start, tolerance: 1e-24, ...more });
const interference = (gain) =>
  total(gain.map((row) => total(row.map((c) => c ** 2)) / Math.max(...row.map((c) => c ** 2)) - 1));

it.each(productGrid(['symmetric', 'deflation', 'efficient'], ['tanh', 'gauss', 'kurtosis', 'fifth', 'adaptive']))(
  'recovers planted sources by %s with %s',
  (method, nonlinearity) => {
    const model = fastICA(data, { method, nonlinearity });
    expect(model.diagnostics).toMatchObject({ converged: true, warnings: [] });
    expect(amariIndex(model.unmixing, mixing)).toBeLessThan(0.1);
    if (method !== 'efficient')
      expectClose(times(model.unmixing, covariance(data), transposed(model.unmixing)), eye(3));
  },
);

describe('the generalized form', () => {
  it("ends where diag(sign α)·mean(g(z)·zᵀ) is symmetric (Wei's lemma 6)", () => {
    const functions = [gauss, tanh, cube];
    const z = exactly(['gauss', 'tanh', 'kurtosis']).transform(data);
    const signs = transposed(z).map((source, i) =>
      Math.sign(mean(source.map((u) => functions[i].derivative(u) - u * functions[i].g(u)))),
    );
    const moments = times(transposed(mapped(z, (u, _, i) => (signs[i] * functions[i].g(u)) / z.rows)), z);
    expectClose(moments, transposed(moments), 1e-11);
  });

  it('is the symmetric form when all nonlinearities are equal', () => {
    expectClose(exactly(['tanh', 'tanh', 'tanh']).unmixing, exactly('tanh').unmixing, 0);
  });

  it("is unchanged by the user's own copies, a common factor, a sign, a linear term or damping; but not by one factor", () => {
    const { unmixing } = exactly(['gauss', 'tanh', 'kurtosis']);
    expectClose(exactly([gauss, 'tanh', cube]).unmixing, unmixing, 1e-10);
    expectClose(exactly([gauss, tanh, cube].map((g) => affine(g, 7))).unmixing, unmixing, 1e-10);
    expectClose(exactly([affine(gauss, -1), affine(tanh, 1, 3), cube]).unmixing, unmixing, 1e-10);
    expectClose(exactly(['gauss', 'tanh', 'kurtosis'], { stepSize: 0.5 }).unmixing, unmixing, 1e-10);
    expect(() => expectClose(exactly([gauss, tanh, affine(cube, 0.01)]).unmixing, unmixing, 1e-4)).toThrow();
  });

  it('without a start, pairs each nonlinearity with the source that it suits', () => {
    const skewed = benchmarkMixture({ rows: 5000, densities: ['q', 'b', 'e'], seed: 2 });
    const square = { g: (u) => u * u, derivative: (u) => 2 * u };
    const model = fastICA(skewed.data, { nonlinearity: ['tanh', square, 'gauss'] });
    expect(model.nonlinearities).toEqual(['tanh', 'custom', 'gauss']);
    expect(Math.abs(times(model.unmixing, skewed.mixing)[1][2])).toBeGreaterThan(0.95);
  });

  it('adaptively gives kurtosis to a flat source and gauss to a heavy-tailed one', () => {
    const { sources } = benchmarkMixture({ rows: 20_000, densities: ['c', 'b'] });
    expect(fastICA(sources, { nonlinearity: 'adaptive', start: eye(2) }).nonlinearities).toEqual(['kurtosis', 'gauss']);
  });
});

describe('on an exactly independent grid, with kurtosis', () => {
  const sample = productGrid([-1, 1], [-2, 0, 0, 0, 0, 0, 0, 2]);
  const oneStep = (method, angle) =>
    fastICA(sample, { method, nonlinearity: 'kurtosis', start: rotation(angle), maxIterations: 1 }).unmixing;

  it('one update is q ← κ·q³', () => {
    const expected = [-2 * 0.8 ** 3, 1 * 0.6 ** 3];
    expectClose(
      oneStep('deflation', Math.acos(0.8)).row(0),
      expected.map((q) => -q / Math.hypot(...expected)),
    );
  });

  it('the symmetric step takes 0.8 to 0.9213641610, and 1/√2 is an unstable fixed point', () => {
    expectClose(Math.abs(oneStep('symmetric', Math.acos(0.8)).get(0, 0)), 0.921364161, 1e-10);
    expectClose(Math.abs(oneStep('symmetric', Math.PI / 4).get(0, 0)), Math.SQRT1_2);
    expect(Math.abs(oneStep('symmetric', Math.PI / 4 - 1e-3).get(0, 0)) - Math.SQRT1_2).toBeGreaterThan(2e-3);
  });

  const afterSteps = (X, from, steps) =>
    fastICA(X, { method: 'deflation', nonlinearity: 'kurtosis', start: from, maxIterations: steps, tolerance: 1e-300 })
      .unmixing.toArray()
      .slice(0, 1);

  it("the mean interference of one unit follows Yuan's one-third rule", () => {
    const square = productGrid([-1, 1], [-1, 1]);
    const starts = list(4000, (i) => rotation(((i + 0.5) / 4000) * (Math.PI / 4)));
    const means = inPlainWorkspace(() =>
      [1, 2, 3, 4].map((steps) => mean(starts.map((from) => interference(afterSteps(square, from, steps))))),
    );
    expectClose(means, [0.103474, 0.03526, 0.011785, 0.00393], 3e-6);
  });

  it('and does so for four sources', () => {
    const cube16 = productGrid(...list(4, () => [-1, 1]));
    const means = inPlainWorkspace(() => {
      const random = new Random(1);
      const starts = list(12_000, () => qr(grid(4, 4, () => random.normal())).q);
      return [1, 2, 3].map((steps) => mean(starts.map((from) => interference(afterSteps(cube16, from, steps)))));
    });
    expectClose([means[1] / means[0], means[2] / means[1]], [0.33, 0.33], 0.03);
  });
});

it('reaches through a sample and f32 the same fixed point as f64 alone, in few iterations', () => {
  const large = benchmarkMixture({ rows: 30_000, densities: ['b', 'c', 'e', 'g'] });
  const fast = fastICA(large.data);
  expectClose(
    fast.unmixing,
    fastICA(large.data, { nonlinearity: tanh, start: fast.unmixing, tolerance: 1e-20 }).unmixing,
    1e-4,
  );
  expect(mean(list(10, (seed) => fastICA(large.data, { seed }).diagnostics.iterations))).toBeLessThan(9);
});

it('finds a source that is a single spike, which a sample of the rows would miss', () => {
  const X = benchmarkMixture({ rows: 20_000, densities: 'c' })
    .data.toArray()
    .map(([a, b], t) => [a, b, a + Number(t === 777)]);
  expect(Math.max(...fastICA(X).transform([X[777]]).data.map(Math.abs))).toBeCloseTo(Math.sqrt(20_000), 0);
});

it('converges on small, hard samples where the textbook rule cycles', () => {
  const failures = (options) =>
    list(200, (seed) => fastICA(benchmarkMixture({ rows: 100, components: 4, seed }).data, options)).filter(
      (model) => !model.diagnostics.converged,
    ).length;
  inPlainWorkspace(() => {
    expect(failures({ stepSize: 1 })).toBeGreaterThan(5);
    expect(failures({})).toBeLessThan(2);
  });
});

it('warns of two Gaussian sources, but not of one', () => {
  const withNoise = (columns) => data.toArray().map((row, t) => [...row, ...columns[t]]);
  expect(warningCodes(fastICA(withNoise(gaussian(4000, 1))))).toEqual([]);
  expect(warningCodes(fastICA(withNoise(gaussian(4000, 2))))).toContain('gaussian-sources');
});

it("survives a user's nonlinearity that calls the library", () => {
  const X = data.toArray().slice(0, 60);
  const meddling = { ...tanh, g: (u) => (pca([1, 2]), Math.tanh(u)) };
  expectClose(
    fastICA(X, { nonlinearity: meddling, maxIterations: 2 }).unmixing,
    fastICA(X, { maxIterations: 2 }).unmixing,
    1e-10,
  );
});

it('refuses a wrong derivative, a NaN from g, and lists of the wrong length', () => {
  expectError(
    () => fastICA(data, { nonlinearity: { g: Math.tanh, derivative: Math.cos } }),
    'invalid-option',
    /derivative of g/,
  );
  expectError(
    () => fastICA(data, { nonlinearity: { g: Math.log, derivative: (u) => 1 / u } }),
    'invalid-option',
    /gave NaN/,
  );
  expectError(() => fastICA(data, { nonlinearity: ['tanh'] }), 'invalid-option', /lists 1 for 3 sources/);
  expectError(() => fastICA(data, { mean: [0] }), 'invalid-option', /mean has 1 value/);
});
