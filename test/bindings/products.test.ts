import { describe, it } from 'vitest';
import {
  loadTransposed,
  multiply,
  multiplyByOwnTranspose,
  multiplyInPlace,
  multiplySingle,
} from '../../bindings/products.js';
import { scope } from '../../bindings/workspace.js';
import { Matrix } from '../../src/index.js';
import { expectClose, gaussian, mapped, productGrid, times, toBlock, transposed } from '../support/plain.js';

/** Around the tile; then around each block size and each threshold between paths. */
const SHAPES = [
  ...productGrid([1, 2, 3, 4, 5, 9], [1, 2, 3, 4, 5, 8, 17], [1, 2, 31, 33]),
  ...productGrid([1, 16, 17], [191, 193, 385], [17, 65]),
  ...productGrid([3, 66], [2, 65, 68], [255, 256, 257, 513, 1025]),
];

describe.each(productGrid([false, true], [false, true]))(
  'product with transposeA %s and transposeB %s',
  (flipA, flipB) => {
    const store = (a, flip) => (flip ? transposed(a) : a);
    const operand = (a, flip) => (flip ? toBlock(transposed(a)).T : toBlock(a));

    it('matches the plain product in f64, both into NaN and added to old values', () => {
      for (const [m, n, k] of SHAPES) {
        const [a, b, c] = [gaussian(m, k, 1), gaussian(k, n, 2), gaussian(m, n, 3)];
        const expected = times(a, b);
        scope(() => {
          const [left, right] = [operand(a, flipA), operand(b, flipB)];
          expectClose(multiply(left, right), expected, 1e-12, `${m} × ${n} × ${k}`);
          const updated = multiply(left, right, { into: toBlock(c), alpha: -0.5, beta: 2 });
          expectClose(
            updated,
            mapped(expected, (value, i, j) => 2 * c[i][j] - value / 2),
            1e-12,
            `${m} × ${n} × ${k}`,
          );
        });
      }
    });

    it('matches it in f32', () => {
      for (const [m, n, k] of SHAPES) {
        const [a, b] = [gaussian(m, k, 1), gaussian(k, n, 2)];
        const result = multiplySingle(Matrix.from(store(a, flipA)), flipA, Matrix.from(store(b, flipB)), flipB);
        expectClose(new Matrix(m, n, result), times(a, b), 2e-6 * k, `${m} × ${n} × ${k}`);
      }
    });
  },
);

it.each([false, true])(
  'the rank-k update matches the plain product and is exactly symmetric (transposed: %s)',
  (flip) => {
    for (const [n, k] of productGrid([1, 2, 3, 4, 5, 7, 16, 19, 65, 197], [1, 5, 33, 70, 515])) {
      const a = gaussian(n, k);
      const old = times(gaussian(n, 1), transposed(gaussian(n, 1)));
      const expected = times(a, transposed(a));
      scope(() => {
        const operand = flip ? toBlock(transposed(a)).T : toBlock(a);
        const fresh = multiplyByOwnTranspose(operand);
        expectClose(fresh, expected, 1e-11, `${n} × ${k}`);
        expectClose(fresh, transposed(fresh), 0);
        const updated = multiplyByOwnTranspose(operand, { into: toBlock(old), alpha: -1, beta: 1 });
        expectClose(
          updated,
          mapped(expected, (value, i, j) => old[i][j] - value),
          1e-11,
        );
      });
    }
  },
);

it('loads and multiplies data that span several staged pieces', () => {
  const [X, W] = [gaussian(7001, 5), gaussian(3, 5)];
  scope(() => {
    const signals = loadTransposed(Matrix.from(X));
    expectClose(signals, transposed(X), 0);
    expectClose(multiplyInPlace(toBlock(W), signals), times(W, transposed(X)));
    const [wide, upper] = [gaussian(21, 1000), mapped(gaussian(19, 21), (value, i, j) => (i > j ? 0 : value))];
    expectClose(multiplyInPlace(toBlock(upper), toBlock(wide), 'upper'), times(upper, wide));
  });
});
