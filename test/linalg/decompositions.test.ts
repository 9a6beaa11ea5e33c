import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { cholesky, crossProduct, eigh, generalizedEigh, multiply, qr, svd } from '../../src/linalg/index.js';
import {
  diagonal,
  expectClose,
  expectError,
  eye,
  gaussian,
  grid,
  list,
  mapped,
  productGrid,
  times,
  transposed,
} from '../support/plain.js';

const ORDERS = [1, 2, 3, 4, 5, 7, 8, 9, 15, 16, 17, 33, 70, 131];
const SHAPES = [...productGrid([1, 2, 3, 5, 16, 17, 35], [1, 2, 3, 5, 16, 17, 35]), [300, 7], [6, 129], [90, 90]];
const symmetric = (a) => mapped(a, (value, i, j) => value + a[j][i]);
const definite = (n) =>
  mapped(times(gaussian(n, n, 5), transposed(gaussian(n, n, 5))), (value, i, j) => value / n + Number(i === j));
const largest = (a) => Math.max(...a.map((row) => Math.max(...row.map(Math.abs))));

function expectOrthonormalColumns(q) {
  expectClose(times(transposed(q), q), eye(q.cols), 1e-13);
}

function checkEigh(a) {
  const { values, vectors } = eigh(a);
  expectOrthonormalColumns(vectors);
  expectClose(times(vectors, diagonal(values), transposed(vectors)), a, 1e-14 * a.length * largest(a));
  expect(values).toEqual(values.slice().sort());
}

function checkSvd(a) {
  const { u, values, v } = svd(a);
  [u, v].forEach(expectOrthonormalColumns);
  expectClose(times(u, diagonal(values), transposed(v)), a, 1e-14 * (a.length + a[0].length) * largest(a));
  expect(values).toEqual(values.map(Math.abs).sort().reverse());
}

function checkQr(a) {
  const { q, r } = qr(a);
  expectOrthonormalColumns(q);
  expectClose(times(q, r), a, 1e-14 * a.length * largest(a));
  expectClose(
    r,
    mapped(r, (value, i, j) => (i > j ? 0 : i === j ? Math.abs(value) : value)),
    0,
  );
}

const HARD = {
  zeros: grid(6, 6, () => 0),
  identity: eye(9),
  'a corner that misleads the shift': [
    [2e-9, Math.SQRT1_2, 0],
    [0, Math.SQRT1_2, 3e-9],
    [0, 0, 1],
  ],
  ones: grid(20, 20, () => 1),
  Hilbert: grid(14, 14, (i, j) => 1 / (i + j + 1)),
  Wilkinson: grid(21, 21, (i, j) => (i === j ? Math.abs(10 - i) : Number(Math.abs(i - j) === 1))),
  'graded down': grid(30, 30, (i, j) => 10 ** (-4 * (i + j)) * (1 + Math.cos(i * j))),
  'graded up': grid(30, 30, (i, j) => 10 ** (4 * (i + j) - 232) * (1 + Math.cos(i * j))),
  'zero diagonal': grid(8, 8, (i, j) => Number(Math.abs(i - j) === 1)),
  huge: mapped(symmetric(gaussian(7, 7)), (value) => value * 1e300),
  tiny: mapped(symmetric(gaussian(7, 7)), (value) => value * 1e-300),
};

it.each(Object.entries(HARD))('eigh, svd and qr are backward stable on a hard matrix: %s', (_, a) => {
  [checkSvd, checkQr].forEach((check) => check(a));
  checkEigh(symmetric(a));
});

it('they are so on sparse matrices with ties and mixed scales', () => {
  const entry = fc.constantFrom(0, 0, 0, 0, 1, -1, 2, 1e-8, 1e-17, 1e-80, 1e-160, 1e9);
  fc.assert(
    fc.property(
      fc.integer({ min: 1, max: 7 }),
      fc.integer({ min: 1, max: 7 }),
      fc.array(entry, { minLength: 49, maxLength: 49 }),
      (rows, cols, pool) => {
        [checkSvd, checkQr].forEach((check) => check(grid(rows, cols, (i, j) => pool[7 * i + j])));
        checkEigh(symmetric(grid(rows, rows, (i, j) => pool[7 * i + j])));
      },
    ),
  );
});

describe('eigh', () => {
  it.each(ORDERS)('rebuilds a matrix of order %i', (n) => checkEigh(symmetric(gaussian(n, n))));

  it('gives the closed form of min(i, j) at order 600', () => {
    const n = 600;
    const a = grid(n, n, (i, j) => Math.min(i, j) + 1);
    const { values, vectors } = eigh(a);
    expectClose(
      values,
      list(n, (k) => 0.25 / Math.sin(((2 * (n - k) - 1) * Math.PI) / (4 * n + 2)) ** 2),
      1e-9,
    );
    expectClose(crossProduct(vectors), eye(n), 1e-13);
    expectClose(
      multiply(a, vectors),
      mapped(vectors, (value, _, k) => value * values[k]),
      1e-9,
    );
  });

  it('signs each vector by its largest entry', () => {
    for (const vector of transposed(eigh(symmetric(gaussian(9, 9))).vectors))
      expect(Math.max(...vector)).toBeGreaterThan(-Math.min(...vector));
  });

  it('refuses a matrix that is not square or not symmetric', () => {
    expectError(() => eigh([[1, 2]]), 'invalid-input', /1 × 2.*square/);
    expectError(
      () =>
        eigh([
          [1, 2],
          [0, 1],
        ]),
      'invalid-input',
      /2 at row 0, column 1 but 0 at row 1, column 0/,
    );
  });
});

describe('generalizedEigh', () => {
  it.each(ORDERS)('diagonalises both matrices at order %i', (n) => {
    const [a, b] = [symmetric(gaussian(n, n)), mapped(definite(n), (value) => 1000 * value)];
    const { values, vectors } = generalizedEigh(a, b);
    expectClose(times(transposed(vectors), b, vectors), eye(n));
    expectClose(times(transposed(vectors), a, vectors), diagonal(values), 1e-14);
    expect(values).toEqual(values.slice().sort());
  });

  it('refuses a B that is not positive definite', () => {
    expectError(
      () =>
        generalizedEigh(eye(2), [
          [1, 2],
          [2, 1],
        ]),
      'degenerate-data',
      /B is not positive definite.*row 1/,
    );
  });
});

describe('svd', () => {
  it.each(SHAPES)('rebuilds %i × %i', (rows, cols) => checkSvd(gaussian(rows, cols)));

  it('is right for matrices of low rank', () => {
    expectClose(
      svd([
        [1, 2],
        [2, 4],
      ]).values,
      [5, 0],
      1e-14,
    );
    checkSvd([
      [1, 2],
      [2, 4],
    ]);
    checkSvd(times(gaussian(40, 3), gaussian(3, 30)));
    checkSvd(grid(9, 9, (i, j) => Number(j === i + 1)));
  });
});

it.each(SHAPES)('qr rebuilds %i × %i', (rows, cols) => checkQr(gaussian(rows, cols)));

describe('cholesky', () => {
  it.each(ORDERS)('matches the plain recurrence at order %i', (n) => {
    const a = definite(n);
    const expected = grid(n, n, () => 0);
    for (const [i, j] of productGrid(list(n), list(n)).filter(([i, j]) => j <= i)) {
      const rest = expected[j].slice(0, j).reduce((left, value, k) => left - value * expected[i][k], a[i][j]);
      expected[i][j] = i === j ? Math.sqrt(rest) : rest / expected[j][j];
    }
    expectClose(cholesky(a), expected);
  });

  it('names the row at which a matrix fails', () => {
    expectError(() => cholesky(diagonal(list(20, (i) => (i === 13 ? 0 : 1)))), 'degenerate-data', /row 13/);
  });
});
