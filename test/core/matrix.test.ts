import fc from 'fast-check';
import { expect, it } from 'vitest';
import { Matrix } from '../../src/index.js';
import { expectError } from '../support/plain.js';

it('gives entries, rows and columns as copies', () => {
  const X = Matrix.from([
    { a: 1, b: 2 },
    { b: 4, a: 3 },
  ]);
  X.row(0).fill(9);
  expect([X.rows, X.cols, X.names, X.get(1, 0), X.toArray()]).toEqual([
    2,
    2,
    ['a', 'b'],
    3,
    [
      [1, 2],
      [3, 4],
    ],
  ]);
  expect([X.row(1), X.column(1)]).toEqual([Float64Array.of(3, 4), Float64Array.of(2, 4)]);
  expectError(() => X.get(0, 2), 'invalid-input', /no column 2.*0 to 1/);
});

it('never shares memory with what it was made from', () => {
  const data = Float64Array.of(1, 2);
  const made = [Matrix.from(data), Matrix.from({ data, rows: 1, cols: 2 })];
  data[0] = 9;
  expect(made.map((X) => X.get(0, 0))).toEqual([1, 1]);
});

it('takes channels, flat arrays and 64-bit integers', () => {
  expect(Matrix.fromColumns([Float32Array.of(1, 2), [3, 4]], ['l', 'r'])).toEqual(
    Matrix.from([
      { l: 1, r: 3 },
      { l: 2, r: 4 },
    ]),
  );
  expect(Matrix.from([1, 2]).toArray()).toEqual([[1], [2]]);
  expect(Matrix.from({ data: BigInt64Array.of(1n, -2n), rows: 1, cols: 2 }).toArray()).toEqual([[1, -2]]);
  expect(Matrix.from([1.7e308, 1.7e308, 1.7e308, 1.7e308]).rows).toBe(4);
});

it('survives JSON', () => {
  const row = fc.array(
    fc.double({ noNaN: true, noDefaultInfinity: true }).map((x) => x + 0),
    { minLength: 3, maxLength: 3 },
  );
  fc.assert(
    fc.property(fc.array(row, { minLength: 1 }), (rows) => {
      expect(Matrix.from(JSON.parse(JSON.stringify(Matrix.from(rows)))).toArray()).toEqual(rows);
    }),
  );
});

it.each([
  [[], /empty/],
  [[[]], /empty/],
  ['1,2', /not a matrix/],
  [null, /not a matrix/],
  [[[1], 2], /2 in place of row 1/],
  [[1, [2]], /an array of 1 at row 1, column 0/],
  [[{ a: 1 }, { a: 1, b: 2 }], /column "b" in row 1/],
  [[{ a: 1, b: 2 }, { a: 1 }], /undefined at row 1, column 1 "b"/],
  [[{ when: new Date(0) }], /a Date at row 0, column 0 "when"/],
  [{ data: [1, 2, 3], rows: 2, cols: 2 }, /2 × 2 but holds 3/],
  [{ data: [1], rows: 0.5, cols: 2 }, /whole numbers/],
  [{ data: [1], rows: 1, cols: 1, names: ['a', 'b'] }, /one string for each column/],
  [{ data: Float32Array.of(1, 2, 3, 4, 5, NaN), rows: 3, cols: 2 }, /NaN at row 2, column 1/],
])('refuses %j', (input, message) => expectError(() => Matrix.from(input), 'invalid-input', message));

it('refuses uneven channels', () => {
  expectError(() => Matrix.fromColumns([[1, 2], [3]]), 'invalid-input', /1 value in column 1 but 2 in column 0/);
  expectError(() => Matrix.fromColumns([1, 2]), 'invalid-input', /one array for each column/);
});
