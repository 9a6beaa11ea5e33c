import { describe, expect, it } from 'vitest';
import { cosine, crosstalk, laplace, mix, normal, uniform } from '../../../bench/accuracy/robust/data.js';
import { scope } from '../../../bindings/workspace.js';
import { Random } from '../../../src/datasets/index.js';
import { invariantCoordinates } from '../../../src/index.js';
import { solve } from '../../../src/linalg/index.js';
import { plainCoordinates, sparseCoordinates } from '../../../src/separation/robust/invariant/coordinates.js';
import { acyclicEffects } from '../../../src/separation/robust/invariant/graph.js';
import { solveLasso } from '../../../src/separation/robust/invariant/lasso-path.js';
import { fitScatter, huberConstants, SCATTERS } from '../../../src/separation/robust/invariant/scatters.js';
import {
  centered,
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
  nested,
  times,
  toBlock,
  transposed,
  warningCodes,
} from '../../support/plain.js';

const A = [
  [1, 0.5, 0],
  [0.2, 0.8, -0.4],
  [0.3, 0, 1.2],
];
const CLEAN = mix(950, A, [laplace, normal, uniform], new Random(1));
const inverse = (a) => solve(a, eye(nested(a).length)).toArray();
const quiet = { maxIterations: 500, tolerance: 1e-12, onIteration: () => undefined };

function scatterOf(name, X, reach = X.length) {
  const settings = { degreesOfFreedom: 1, huberQuantile: 0.9, reach, ...quiet };
  const w = scope(() => nested(fitScatter(name, toBlock(transposed(X)), settings).whitener));
  return inverse(times(transposed(w), w));
}

describe('the scatters', () => {
  const X = CLEAN.slice(0, 60);
  const gaps = X.flatMap((row, i) => X.slice(0, i).map((other) => row.map((value, j) => value - other[j])));
  const lengths = (rows, scatter) =>
    times(rows, inverse(scatter)).map((row, i) => times([row], transposed(rows[i]))[0][0]);
  const weightedMean = (rows, weights) =>
    times(transposed(mapped(rows, (value, i) => (value * weights[i]) / rows.length)), rows);
  const { cut, divisor } = huberConstants(0.9, 3);

  it.each([
    ['t', (z) => 4 / (1 + z)],
    ['huber', (z) => Math.min(1, cut / z) / divisor],
    ['tyler', (z) => 3 / z],
  ])('%s solves its equation over all pairs', (name, u) => {
    const scatter = scatterOf(name, X);
    const weights = lengths(gaps, scatter).map(u);
    expectClose(weightedMean(gaps, weights), scatter, 1e-9);
    if (name === 't') expectClose(mean(weights), 1, 1e-9);
  });

  it('include the covariance and the fourth moments', () => {
    expectClose(scatterOf('covariance', X), covariance(X));
    const weights = lengths(centered(X), covariance(X)).map((square) => square / 5);
    expectClose(scatterOf('fobi', X), weightedMean(centered(X), weights));
  });

  it.each(SCATTERS)('%s follows an affine map, also on a subset of the pairs', (name) => {
    const shear = [
      [1, 0, 0],
      [2, 1, 0],
      [-1, 0.5, 1],
    ];
    const moved = mapped(times(X, transposed(shear)), (value) => value + 3);
    expectClose(scatterOf(name, moved, 5), times(shear, scatterOf(name, X, 5), transposed(shear)), 1e-9);
  });

  it("calibrate Huber's on Gaussian differences", () => {
    expectClose(Object.values(huberConstants(0.9, 15)), [44.61426, 1.95104], 1e-5);
    expectClose(scatterOf('huber', gaussian(8000, 2), 5), eye(2), 0.05);
  });
});

describe('the lasso path', () => {
  it.each(list(8))('meets the conditions of optimality wherever it stops, on problem %i', (seed) => {
    const gram = covariance(times(gaussian(12, 7, seed), gaussian(7, 7, seed)));
    const c = Float64Array.from(gaussian(1, 7, seed)[0]);
    const counts = [1, 3, 5].flatMap((nonzeros) => ['first', 'last'].map((knot) => ({ nonzeros, knot })));
    for (const stop of [{ penalty: 0 }, { penalty: 0.3 }, ...counts]) {
      const beta = scope(() => solveLasso(toBlock(gram), c, stop));
      const g = times([beta], gram)[0].map((value, j) => c[j] - value);
      const t = Math.max(...g.map(Math.abs));
      expectClose(
        g,
        g.map((value, j) => (beta[j] === 0 ? value : t * Math.sign(beta[j]))),
        1e-7,
      );
      if (stop.knot) expect(beta.filter((value) => value !== 0)).toHaveLength(stop.nonzeros);
      else expectClose(t, stop.penalty / 2, 1e-7);
    }
  });
});

describe('coordinates from exact scatters', () => {
  const truth = [
    [1, 0, -2, 0],
    [2, 0, 0, -2],
    [0, -1, 0, -4],
    [0, 0, 1, 1],
  ];
  const values = [7, 6.5, 6, 4.8].map((value) => value / 6);
  const plain = () =>
    plainCoordinates(
      toBlock(
        times(
          diagonal([1, -1, 1, 1]),
          [2, 0, 3, 1].map((k) => truth[k]),
        ),
      ),
      toBlock(mapped(truth, (value, k) => value / Math.sqrt(values[k]))),
    );
  const sizes = (rows) => mapped(rows, Math.abs);

  it('diagonalise both', () => {
    scope(() => {
      const found = plain();
      expectClose(sizes(found.unmixing), sizes(truth));
      expectClose(found.values, values);
    });
  });

  it.each([
    [4, { nonzeros: 2, knot: 'last' }],
    [2, { nonzeros: 4, knot: 'first' }],
    [2, { penalty: 0 }],
  ])('give the first %i true rows with %j', (components, stop) => {
    scope(() => {
      const found = sparseCoordinates(
        plain(),
        list(components, () => stop),
        quiet,
      );
      expectClose(sizes(found.unmixing), sizes(truth.slice(0, components)), 1e-8);
      expectClose(found.values, values.slice(0, components), 1e-8);
    });
  });

  it('give the effects of an acyclic model, whatever the order and scale of the rows', () => {
    const effects = [
      [0, 0, 0.5, 0],
      [2, 0, -1, 0],
      [0, 0, 0, 0],
      [0, 0.7, 0, 0],
    ];
    const rows = [2, 0, 3, 1].map((i, place) =>
      effects[i].map((value, j) => (Number(i === j) - value) * (place - 1.5)),
    );
    expectClose(
      scope(() => acyclicEffects(toBlock(rows))),
      effects,
    );
    expect(
      scope(() =>
        acyclicEffects(
          toBlock([
            [1, 0],
            [2, 0],
          ]),
        ),
      ),
    ).toBeUndefined();
  });
});

describe('invariantCoordinates', () => {
  const dirty = [...CLEAN, ...mapped(gaussian(50, 3), (value, _, j) => (j === 1 ? 25 : 0) + 4 * value)];
  const pairs = SCATTERS.flatMap((first, k) => SCATTERS.slice(k + 1).map((second) => [first, second]));

  it.each(pairs)('separates sources of different tails with %s and %s', (...scatters) => {
    const X = mix(4000, A, [laplace, normal, uniform], new Random(2));
    expect(crosstalk(invariantCoordinates(X, { scatters, tolerance: 1e-4 }).unmixing, A)).toBeLessThan(0.1);
  });

  it('resists the outliers that ruin FOBI, and weighs them down', () => {
    const model = invariantCoordinates(dirty);
    expect(crosstalk(model.unmixing, A)).toBeLessThan(0.05);
    expect(model.outliers).toEqual(list(50, (i) => 950 + i));
    expect(crosstalk(invariantCoordinates(dirty, { scatters: ['covariance', 'fobi'] }).unmixing, A)).toBeGreaterThan(
      0.15,
    );
  });

  it('gives the same scores after an affine map, and light tails first with the scatters swapped', () => {
    const X = CLEAN.slice(0, 300);
    const scores = (rows, scatters) =>
      mapped(invariantCoordinates(rows, { scatters, tolerance: 1e-11 }).transform(rows), Math.abs);
    expectClose(scores(mapped(times(X, A), (value) => value + 5)), scores(X), 1e-7);
    expectClose(
      scores(X, ['huber', 't']).map((row) => row.reverse()),
      scores(X),
      1e-7,
    );
  });

  it.each(['last', 'threshold'])('finds the columns of a sparse component by %s', (selection) => {
    const truth = [[2, 0, 0, -1, 0], ...gaussian(4, 5)];
    const X = mix(3000, inverse(truth), [laplace, normal, normal, normal, uniform], new Random(3));
    const found = invariantCoordinates(X, { components: 1, nonzeros: 3, selection }).unmixing.row(0);
    expect(found.filter((value) => value !== 0)).toHaveLength(3);
    expect(Math.abs(cosine(found, truth[0]))).toBeGreaterThan(0.98);
  });

  it('finds a causal chain among outliers, with its strengths in the units of the data', () => {
    const chain = [
      [1, 0, 0],
      [8, 10, 0],
      [0.64, 0.8, 1],
    ];
    const X = [
      ...mix(3000, chain, [laplace, uniform, normal], new Random(4)),
      ...mapped(gaussian(60, 3), (value) => 300 * value),
    ];
    const { edges } = invariantCoordinates(X, { graph: true, resamples: 5 }).graph;
    const strength = (from, to) => edges.find((edge) => edge.from === from && edge.to === to).strength;
    expectClose([strength(0, 1) / 8, strength(1, 2) / 0.08], [1, 1], 0.2);
    expect(edges.every(({ from, to }) => from < to)).toBe(true);
  });

  it('warns of sources that it cannot tell apart', () => {
    expect(warningCodes(invariantCoordinates(gaussian(500, 3)))).toEqual(['gaussian-sources']);
    expect(warningCodes(invariantCoordinates(mix(3000, A, [uniform], new Random(5))))).toContain('dependent-sources');
  });

  it('names what it cannot do', () => {
    const X = CLEAN.slice(0, 100);
    expectError(
      () => invariantCoordinates(X, { regularization: 1e9 }),
      'degenerate-data',
      /empty.*lower regularization/,
    );
    expectError(() => invariantCoordinates(X, { nonzeros: 2, regularization: 1 }), 'invalid-option', /Give one/);
    expectError(() => invariantCoordinates(X, { nonzeros: [2, 2] }), 'invalid-option', /2 for 3 components/);
    expectError(() => invariantCoordinates(X, { graph: true, components: 2 }), 'invalid-option', /for each column/);
    expectError(
      () =>
        invariantCoordinates(
          X.map((row) => [...row, row[0]]),
          { nonzeros: 2 },
        ),
      'degenerate-data',
      /rank 3/,
    );
    expectError(
      () => invariantCoordinates([...X, ...grid(900, 3, () => 0)]),
      'degenerate-data',
      /'t' scatter is singular/,
    );
  });
});
