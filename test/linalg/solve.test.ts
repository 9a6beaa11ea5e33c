import { expect, it } from 'vitest';
import { crossProduct, multiply, solve, solveTriangular } from '../../src/linalg/index.js';
import { expectClose, expectError, gaussian, grid, mapped, productGrid, times, transposed } from '../support/plain.js';

const SIZES = productGrid([1, 2, 3, 5, 8, 9, 17, 70], [1, 3, 4, 19]);

it.each(SIZES)('solve recovers a planted X of %i × %i', (n, columns) => {
  const [a, x] = [gaussian(n, n), gaussian(n, columns, 2)];
  expectClose(solve(a, times(a, x)), x, 1e-10);
});

it.each(SIZES)('solveTriangular does so for %i × %i, and ignores the other triangle', (n, columns) => {
  const full = mapped(gaussian(n, n), (value, i, j) => value + (i === j ? 9 : 0));
  const x = gaussian(n, columns, 2);
  for (const [upper, transpose] of productGrid([false, true], [false, true])) {
    const triangle = mapped(full, (value, i, j) => ((upper ? i <= j : i >= j) ? value : 0));
    expectClose(solveTriangular(full, times(transpose ? transposed(triangle) : triangle, x), { upper, transpose }), x);
  }
});

it('solve exchanges rows, and is not misled by units', () => {
  expectClose(
    solve(
      [
        [0, 1],
        [1, 0],
      ],
      [2, 3],
    ),
    [[3], [2]],
  );
  expectClose(
    solve(
      [
        [1e-20, 1e-20],
        [1, 2],
      ],
      [2e-20, 3],
    ),
    [[1], [1]],
  );
  expect(
    solve(
      [
        [1e-20, 1],
        [2e-20, 1],
      ],
      [2, 3],
    ).get(0, 0) / 1e20,
  ).toBeCloseTo(1, 12);
});

it('solve gives least squares for a tall A and the shortest solution for a wide one', () => {
  const [tall, b] = [gaussian(30, 4), gaussian(30, 2)];
  const residual = mapped(times(tall, solve(tall, b)), (value, i, j) => value - b[i][j]);
  expectClose(
    times(transposed(tall), residual),
    grid(4, 2, () => 0),
  );
  expectClose(solve([[3, 4]], [25]), [[3], [4]]);
});

it('refuses singular systems, unequal shapes and overflow', () => {
  expectError(
    () =>
      solve(
        [
          [1, 2],
          [2, 4],
        ],
        [1, 1],
      ),
    'degenerate-data',
    /singular/,
  );
  expectError(
    () =>
      solve(
        [
          [1, 2, 3],
          [4, 5, 6],
          [7, 8, 9],
        ],
        [1, 1, 1],
      ),
    'degenerate-data',
    /singular/,
  );
  expectError(
    () =>
      solve(
        [
          [1, 2],
          [2, 4],
          [3, 6],
        ],
        [1, 1, 1],
      ),
    'degenerate-data',
    /singular/,
  );
  expectError(
    () =>
      solveTriangular(
        [
          [1, 0],
          [1, 0],
        ],
        [1, 1],
      ),
    'degenerate-data',
    /row 1/,
  );
  expectError(() => solve([[1]], [1, 2]), 'invalid-input', /as many rows/);
  expectError(() => multiply([[1, 2]], [[1, 2]]), 'invalid-input', /1 × 2 by 1 × 2/);
  expectError(() => multiply([[1e200]], [[1e200]]), 'invalid-input', /overflows/);
});

it('multiply and crossProduct match the plain product', () => {
  const [a, b] = [gaussian(7, 5), gaussian(3, 7)];
  expectClose(multiply(a, b, { transposeA: true, transposeB: true }), transposed(times(b, a)));
  expectClose(multiply(b, a, { precision: 'f32' }), times(b, a), 1e-5);
  expectClose(crossProduct(a), times(transposed(a), a));
});
