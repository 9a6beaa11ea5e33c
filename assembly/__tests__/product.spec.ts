import { product, TRANSPOSE_A, TRANSPOSE_B } from '../dense/product';
import { transpose } from '../dense/transpose';
import { guarded, guardsHold, integers, valueAt } from './guarded';

function productIsExact<T>(flags: i32, m: i32, n: i32, k: i32, beta: f64): bool {
  const a = integers<T>(m * k, 1);
  const b = integers<T>(k * n, 2);
  const old = integers<T>(m * n, 3);
  const c = beta == 0 ? guarded<T>(m * n) : integers<T>(m * n, 3);
  product<T>(flags, m, n, k, 2, a, flags & TRANSPOSE_A ? m : k, b, flags & TRANSPOSE_B ? k : n, beta, c, n);
  for (let i = 0; i < m; i++) {
    for (let j = 0; j < n; j++) {
      let total = 0.0;
      for (let p = 0; p < k; p++) {
        total +=
          valueAt<T>(a, flags & TRANSPOSE_A ? p * m + i : i * k + p) *
          valueAt<T>(b, flags & TRANSPOSE_B ? j * k + p : p * n + j);
      }
      if (valueAt<T>(c, i * n + j) != 2 * total + beta * valueAt<T>(old, i * n + j)) return false;
    }
  }
  return guardsHold<T>(c, m * n);
}

function sweepProducts<T>(): void {
  const sides = [1, 3, 4, 5, 8, 9, 17];
  const depths = [1, 2, 7, 64, 67];
  for (let flags = 0; flags < 4; flags++) {
    for (let size = 0; size < sides.length * sides.length * depths.length; size++) {
      const m = sides[size % sides.length];
      const n = sides[(size / sides.length) % sides.length];
      const k = depths[size / sides.length / sides.length];
      if (productIsExact<T>(flags, m, n, k, 0) && productIsExact<T>(flags, m, n, k, -3)) continue;
      expect(false).toBe(true, `flags ${flags}, ${m} x ${n} x ${k}`);
    }
  }
}

function sweepTransposes<T>(): void {
  for (let rows = 1; rows < 20; rows++) {
    for (let cols = 1; cols < 11; cols++) {
      const a = integers<T>(rows * cols, rows);
      const out = guarded<T>(rows * cols);
      transpose<T>(rows, cols, a, cols, out, rows);
      let same = guardsHold<T>(out, rows * cols);
      for (let i = 0; i < rows * cols; i++)
        same = same && valueAt<T>(out, (i % cols) * rows + i / cols) == valueAt<T>(a, i);
      expect(same).toBe(true, `${rows} x ${cols}`);
    }
  }
}

describe('product', () => {
  it('is exact on whole numbers in f64, for every transpose and size around the tile', () => {
    sweepProducts<f64>();
  });
  it('is exact on whole numbers in f32, for every transpose and size around the tile', () => {
    sweepProducts<f32>();
  });
});

describe('transpose', () => {
  it('moves every entry in f64', () => {
    sweepTransposes<f64>();
  });
  it('moves every entry in f32', () => {
    sweepTransposes<f32>();
  });
});
