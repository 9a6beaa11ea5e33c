import { describe, expect, it } from 'vitest';
import { Random } from '../../src/core/random.js';
import { kernelLogistic, loadModel, lspc, saveModel } from '../../src/index.js';
import { solve } from '../../src/linalg/index.js';
import { groupedFolds, stratifiedFolds, stratifiedSample } from '../../src/numerics/folds.js';
import {
  expectClose,
  expectError,
  gaussian,
  grid,
  list,
  mapped,
  nested,
  times,
  total,
  transposed,
} from '../support/plain.js';

const X = gaussian(30, 2, 4);
const CODES = X.map(([u, v], i) => (u + Math.sin(5 * i) / 2 > 0.4 ? 2 : Number(v > 0)));
const WEIGHTS = list(30, (i) => 1 + (i % 3));
const bell = (x, y) => Math.exp(-total(list(x.length, (j) => (x[j] - y[j]) ** 2)) / 2);
const K = X.map((x) => X.map((y) => bell(x, y)));
const FIXED = { bandwidth: 1, regularization: 0.3, standardize: false };
const repeated = (values) => [...values, ...values.flatMap((value, i) => list(WEIGHTS[i] - 1, () => value))];

describe('lspc', () => {
  const reference = (weights) => {
    const weighted = mapped(K, (value, _, j) => value * weights[j]);
    const theta = solve(
      mapped(times(weighted, K), (value, i, j) => value + 0.3 * Number(i === j)),
      times(
        weighted,
        grid(30, 3, (i, k) => Number(CODES[i] === k)),
      ),
    );
    return times(K, theta).map((row) => row.map((q) => Math.max(0, q) / total(row.map((other) => Math.max(0, other)))));
  };

  it('solves the weighted normal equations, in which a whole weight repeats the row', () => {
    expectClose(lspc(X, CODES, { ...FIXED, weights: WEIGHTS }).probabilities(X), reference(WEIGHTS), 1e-9);
    expectClose(
      lspc(repeated(X), repeated(CODES), { ...FIXED, centres: list(30) }).probabilities(X),
      reference(WEIGHTS),
      1e-9,
    );
  });

  it.each([{}, { folds: 30, repeats: 1 }])('scores as refits without each row do, with %o', (options) => {
    const losses = list(30, (i) =>
      total(reference(WEIGHTS.map((w, j) => (i === j ? 0 : w)))[i].map((p, k) => (p - Number(k === CODES[i])) ** 2)),
    );
    const { validation } = lspc(X, CODES, { ...FIXED, ...options, regularization: [0.3, 0.3], weights: WEIGHTS });
    expect(validation.loss).toBeCloseTo(total(losses.map((loss, i) => loss * WEIGHTS[i])) / total(WEIGHTS), 9);
  });

  it('gives the class frequencies from one constant basis function', () => {
    const model = lspc(X, CODES, { centres: 1, bandwidth: 1e9, regularization: 5 });
    expectClose(model.probabilities([[0, 0]]), [list(3, (k) => CODES.filter((code) => code === k).length / 30)]);
  });
});

describe('kernelLogistic', () => {
  it('reaches δV = (Y − P)W, with a named, own or precomputed kernel', () => {
    const options = { ...FIXED, weights: WEIGHTS, tolerance: 1e-14 };
    const P = nested(kernelLogistic(X, CODES, options).probabilities(X));
    const scores = times(
      K,
      mapped(P, (p, i, k) => ((Number(CODES[i] === k) - p) * WEIGHTS[i]) / 0.3),
    );
    expectClose(
      P,
      scores.map((row) => row.map((s) => Math.exp(s) / total(row.map(Math.exp)))),
      1e-6,
    );
    expectClose(kernelLogistic(X, CODES, { ...options, kernel: bell }).probabilities(X), P, 1e-7);
    expectClose(kernelLogistic(K, CODES, { ...options, kernel: 'precomputed' }).probabilities(K), P, 1e-7);
    expectClose(kernelLogistic(repeated(X), repeated(CODES), FIXED).probabilities(X), P, 1e-6);
    const scaled = { ...options, weights: WEIGHTS.map((w) => 1e200 * w), regularization: 0.3e200 };
    expectClose(kernelLogistic(X, CODES, scaled).probabilities(X), P, 1e-7);
    expectClose(kernelLogistic(X, CODES, { ...options, centres: 24 }).probabilities(X), P, 0.15);
  });

  it('is ridge logistic regression with the penalty δ/4 for two classes and a linear kernel', () => {
    const y = CODES.map((code) => code === 2);
    const [low, high] = nested(kernelLogistic(X, y, { ...FIXED, kernel: 'linear' }).map.weights);
    const v = high.map((value, j) => value - low[j]);
    const errors = X.map((x, i) => Number(y[i]) - 1 / (1 + Math.exp(-x[0] * v[0] - x[1] * v[1])));
    expectClose(times([errors], X), [v.map((value) => 0.15 * value)], 1e-6);
  });

  it.each(['weighted', 'plain'])('scores held-out groups as refits do, under %s validation', (validation) => {
    const groups = list(30, (i) => i % 2);
    const fits = [0, 1].map((group) =>
      kernelLogistic(X, CODES, { ...FIXED, weights: WEIGHTS.map((w, i) => (groups[i] === group ? 0 : w)) }).predict(X),
    );
    const counts = validation === 'plain' ? list(30, () => 1) : WEIGHTS;
    const model = kernelLogistic(X, CODES, {
      ...FIXED,
      regularization: [0.3, 0.3],
      weights: WEIGHTS,
      groups,
      folds: 2,
      validation,
      criterion: 'error',
    });
    expect(model.validation.error).toBeCloseTo(
      total(counts.map((w, i) => w * Number(fits[groups[i]][i] !== CODES[i]))) / total(counts),
      12,
    );
  });

  it('refuses a precomputed kernel that is not square or not symmetric', () => {
    expectError(() => kernelLogistic(X, CODES, { kernel: 'precomputed' }), 'invalid-input', /30 rows and 2 columns/);
    expectError(
      () =>
        kernelLogistic(
          mapped(K, (k, i) => k + i),
          CODES,
          { kernel: 'precomputed' },
        ),
      'invalid-input',
      /not symmetric/,
    );
  });
});

describe.each([lspc, kernelLogistic])('%o', (fit) => {
  it('tunes itself on a ring, in any units, and gives the priors far away', () => {
    const [train, test] = [gaussian(120, 2, 1), gaussian(200, 2, 2)];
    const inside = ([u, v]) => Math.hypot(u, v) < 1;
    const moved = (rows) => rows.map(([u, v]) => [1e6 * u + 1e9, 1e-6 * v]);
    const model = fit(train, train.map(inside), { repeats: 1 });
    expect(model.predict(test).filter((label, i) => label === inside(test[i])).length).toBeGreaterThan(180);
    expectClose(
      fit(moved(train), train.map(inside), { repeats: 1 }).probabilities(moved(test)),
      model.probabilities(test),
      1e-4,
    );
    expectClose(model.probabilities([[1e6, 1e6]]), [Array.from(model.priors)]);
  });

  it('takes mixed tables by name, passes over null, and returns labels as given', () => {
    const rows = list(12, (i) => ({ colour: ['red', 'green', 'blue'][i % 3], size: i % 2 }));
    const model = loadModel(
      saveModel(
        fit(
          rows,
          list(12, (i) => (i === 4 ? null : [1, '1', true][i % 3])),
        ),
      ),
    );
    expect(model.classes).toEqual([true, 1, '1']);
    expect(
      model.predict([
        { size: 0, colour: 'green' },
        { size: 1, colour: 'red' },
      ]),
    ).toEqual(['1', 1]);
    expect(total(model.probabilities([{ size: 0, colour: 'pink' }]).row(0))).toBeCloseTo(1, 12);
  });

  it('separates two rows', () => {
    expect(fit([0, 1], ['a', 'b']).predict([0, 1])).toEqual(['a', 'b']);
  });

  it('names the cause of bad labels and weights', () => {
    expectError(() => fit(X, CODES.slice(1)), 'invalid-input', /length 29, for 30 rows/);
    expectError(() => fit(X, CODES.with(3, NaN)), 'invalid-input', /row 3/);
    expectError(() => fit(X, transposed(X)[0]), 'invalid-input', /not classes/);
    expectError(
      () =>
        fit(
          X,
          list(30, () => 'a'),
        ),
      'degenerate-data',
      /only one class/,
    );
    expectError(() => fit(X, CODES, { weights: WEIGHTS.with(7, -1) }), 'invalid-input', /weights has -1 at row 7/);
    expectError(() => fit(X, CODES, { groups: list(30, () => 1) }), 'degenerate-data', /one group/);
  });
});

it('keeps classes in proportion and groups whole', () => {
  const codes = list(100, (i) => (i === 0 ? 2 : Number(i >= 80)));
  const folds = stratifiedFolds(codes, 5, new Random());
  expect(list(5, (fold) => codes.filter((code, i) => code === 1 && folds[i] === fold).length)).toEqual([4, 4, 4, 4, 4]);
  expect(stratifiedSample(codes, 11, new Random()).map((i) => codes[i])).toEqual([2, 0, 0, 0, 0, 0, 0, 0, 0, 1, 1]);
  const grouped = groupedFolds(
    list(100, (i) => Math.floor(i / 10)),
    codes,
    5,
    new Random(),
  );
  expect(grouped.every((fold, i) => fold === grouped[i - (i % 10)])).toBe(true);
  expect(grouped[80]).not.toBe(grouped[90]);
});
