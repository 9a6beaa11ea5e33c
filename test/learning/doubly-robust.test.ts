import { expect, it } from 'vitest';
import { doublyRobustRegression, loadModel, saveModel, ulsif } from '../../src/index.js';
import { solve } from '../../src/linalg/index.js';
import {
  expectClose,
  expectError,
  gaussian,
  list,
  mapped,
  mean,
  nested,
  times,
  transposed,
  warningCodes,
} from '../support/plain.js';

function shifted(n, m, seed = 1) {
  const [train, noise] = gaussian(2, n, seed);
  const test = gaussian(1, m, seed + 1)[0].map((x) => x + 0.5);
  const outcome = { train: train.map((x) => x * x), test: test.map((x) => x * x) };
  return {
    samples: { train, test },
    y: train.map((x, i) => x * x + noise[i]),
    outcome,
    ratio: train.map((x) => Math.exp(x / 2 - 1 / 8)),
  };
}
const { samples, y, outcome, ratio } = shifted(200, 150);
const { train, test } = samples;
const fit = (options, outcomes = y, rows = samples) => doublyRobustRegression(rows, outcomes, options);
const beta = (...given) => [Array.from(fit(...given).coefficients)];
const design = (xs) => xs.map((x) => [1, x]);
const meanProduct = (A, B) => mapped(times(transposed(A), B), (value) => value / A.length);
const leastSquares = (xs, targets, w = xs.map(() => 1)) => {
  const weighted = mapped(design(xs), (value, i) => value * w[i]);
  return transposed(solve(meanProduct(weighted, design(xs)), meanProduct(weighted, transposed([targets]))));
};
const logistic = (z) => 1 / (1 + Math.exp(-z));

/** A⁻¹VA⁻¹ from each sample's terms of h. */
function sandwich(A, ...parts) {
  const [first, second] = parts.map((rows) => {
    const centred = mapped(rows, (value, _, k) => value - mean(rows.map((row) => row[k])));
    return mapped(meanProduct(centred, centred), (value) => value / (rows.length - 1));
  });
  return solve(
    A,
    transposed(
      solve(
        A,
        mapped(first, (value, k, l) => value + second[k][l]),
      ),
    ),
  );
}

it('has the closed forms of the simple estimators, and reduces to them', () => {
  const imputed = leastSquares(test, outcome.test);
  expectClose(beta({ method: 'ols' }), leastSquares(train, y), 1e-10);
  expectClose(beta({ method: 'wls', ratio }), leastSquares(train, y, ratio), 1e-10);
  expectClose(beta({ method: 'csa-np', outcome }), imputed, 1e-10);
  expectClose(beta({ outcome, ratio: list(200, () => 0) }), imputed, 1e-10);
  expectClose(beta({ outcome: { ...outcome, train: y }, ratio }), imputed, 1e-10);
  expectClose(beta({ method: 'scsa', power: 1, outcome, ratio }), beta({ outcome, ratio }));
  expectClose(beta({ method: 'scsa', outcome, ratio }), beta({ outcome, ratio: ratio.map(Math.sqrt) }));
  const any = train.map(Math.sin);
  expectClose(
    beta({ outcome: { train: any, test: any }, ratio: list(200, () => 1) }, y, { train, test: train }),
    leastSquares(train, y),
    1e-10,
  );
  const [[a, b]] = leastSquares(train, y);
  const line = { train: train.map((x) => a + b * x), test: test.map((x) => a + b * x) };
  expectClose(beta({ method: 'sdb', crossFit: false, ratio }), beta({ outcome: line, ratio }), 1e-10);
});

it('recovers a planted quadratic for any ratio, in the units of the data', () => {
  const plant = (x) => 3 - 2 * x + 0.5 * x * x;
  const rows = { train: train.map((x) => 10 * x + 40), test: test.map((x) => 10 * x + 40) };
  const exact = { train: rows.train.map(plant), test: rows.test.map(plant) };
  expectClose(beta({ basis: 'quadratic', outcome: exact, ratio }, exact.train, rows), [[3, -2, 0.5]], 1e-9);
  expectClose(beta({ basis: ([x]) => [1, x, x * x], outcome: exact, ratio }, exact.train, rows), [[3, -2, 0.5]], 1e-8);
});

it('reaches the target when either auxiliary model is right, and with its own', () => {
  const large = shifted(40_000, 40_000, 5);
  const zero = list(40_000, () => 0);
  expectClose(
    beta({ ratio: large.ratio, outcome: { train: zero, test: zero } }, large.y, large.samples),
    [[0.75, 1]],
    0.15,
  );
  expectClose(
    beta({ ratio: list(40_000, () => 1), outcome: large.outcome }, large.y, large.samples),
    [[0.75, 1]],
    0.05,
  );
  expectClose(beta({}), leastSquares(test, outcome.test), 0.3);
});

it('has the two-sample covariance, and intervals from it', () => {
  const model = fit({ outcome, ratio });
  const g = model.predict(test);
  const expected = sandwich(
    meanProduct(design(test), design(test)),
    mapped(design(train), (z, i) => z * ratio[i] * (y[i] - outcome.train[i])),
    mapped(design(test), (z, j) => z * (outcome.test[j] - g[j])),
  );
  expectClose(model.covariance, expected, 1e-12);
  const half = 1.959963984540054 * model.standardErrors[0];
  expectClose(loadModel(saveModel(model)).intervals([0]), [
    [model.coefficients[0] - half, model.coefficients[0] + half],
  ]);
});

it("solves a logistic model's equation with its exact curvature, as your own model does", () => {
  const labels = y.map((value, i) => value + 2 * train[i] > 1);
  const f = { train: train.map((x) => logistic(2 * x)), test: test.map((x) => logistic(2 * x)) };
  const model = fit({ model: 'logistic', outcome: f, ratio }, labels);
  const [g, h] = [model.predict(train), model.predict(test)];
  const c = list(200, (i) => ratio[i] * (Number(labels[i]) - f.train[i]));
  const parts = [
    mapped(design(train), (z, i) => z * c[i] * g[i] * (1 - g[i])),
    mapped(design(test), (z, j) => z * (f.test[j] - h[j]) * h[j] * (1 - h[j])),
  ];
  expectClose(
    [list(2, (k) => mean(parts[0].map((row) => row[k])) + mean(parts[1].map((row) => row[k])))],
    [[0, 0]],
    1e-8,
  );
  const bend = (p) => p * (1 - p) * (1 - 2 * p);
  const there = meanProduct(
    design(train),
    mapped(design(train), (z, i) => z * c[i] * bend(g[i])),
  );
  const here = meanProduct(
    design(test),
    mapped(design(test), (z, j) => z * ((h[j] * (1 - h[j])) ** 2 - (f.test[j] - h[j]) * bend(h[j]))),
  );
  expectClose(
    model.covariance,
    sandwich(
      mapped(here, (value, k, l) => value - there[k][l]),
      ...parts,
    ),
    1e-6,
  );

  const value = ([x], [a, b]) => logistic(a + b * x);
  const gradient = (row, at) => [1, row[0]].map((z) => z * value(row, at) * (1 - value(row, at)));
  const own = fit({ model: { start: [0, 0], value, gradient }, outcome: f, ratio }, labels);
  expectClose(own.intervals([0.2]), nested(model.intervals([0.2])), 1e-5);
  expectError(() => saveModel(own), 'invalid-model', /function/);
  const line = { start: [5, 5], value: ([x], [a, b]) => a + b * x, gradient: ([x]) => [1, x] };
  expectClose(beta({ model: line, outcome, ratio, maxIterations: 1 }), beta({ outcome, ratio }), 1e-10);
});

it.each([true, false])('shows your auxiliary models their own rows only without cross-fitting: %s', (crossFit) => {
  const overlaps = [];
  const remembering = (X) => ({
    predict(queries) {
      overlaps.push(queries.data.some((x) => X.data.includes(x)));
      return queries.data.map((x) => x * x);
    },
  });
  expectClose(beta({ outcome: remembering, ratio, crossFit, folds: 3 }), beta({ outcome, ratio }));
  expect(overlaps).toEqual(crossFit ? [false, false, false] : [true]);
  expectClose(beta({ outcome, ratio: ulsif, crossFit }), beta({ outcome, crossFit }), 0.05);
});

it('takes categories, and answers awkward samples or names the cause', () => {
  const table = (xs, colours) => xs.map((x, i) => ({ x, colour: colours[i % colours.length] }));
  const mixed = { train: table(train, ['red', 'blue']), test: table(test, ['blue', 'red']) };
  const model = fit(
    {},
    train.map((x, i) => x + 3 * (i % 2)),
    mixed,
  );
  expect(model.names).toEqual(['intercept', 'x', 'colour = blue']);
  expectClose([Array.from(model.coefficients)], [[0, 1, 3]], 0.01);
  expectError(
    () => fit({}, y, { ...mixed, test: table(test, ['red']) }),
    'degenerate-data',
    /test rows, the term "colour = blue"/,
  );
  expect(warningCodes(fit({}, y, { ...mixed, test: table(test, ['red', 'blue', 'pink']) }))).toContain(
    'unseen-category',
  );
  expect(warningCodes(fit({}, y, { train, test: test.map((x) => x + 30) }))).toEqual(['poor-overlap']);
  expectError(() => fit({}, [1, 2], { train: [1, 2], test: [1, 3] }), 'invalid-input', /at least 4 rows/);
  expectError(() => fit({}, y, { train, test: design(test) }), 'invalid-input', /2 columns/);
  expectError(() => fit({ model: 'logistic' }), 'invalid-input', /from 0 to 1/);
  expectError(() => fit({ basis: () => [NaN] }), 'invalid-option', /basis function failed at row 0/);
});
