// The register-sized pieces of the matrix product. Each computes C = alpha·(a product) + beta·C on a strip of C.
//
// Shared contract: k ≥ 1; no alignment is needed; nothing outside the strip is written; and when beta is 0 the
// old C is not read, since it may hold NaN. A strip of fewer than four rows repeats its last row in the registers.
// The inner loops are not unrolled by hand: V8 would hoist every load of the body and spill the accumulators.

import { addProduct, at, lanes, loadTail, splat, sumLanes, zeros } from '../simd/lanes';

export const STRIP_ROWS = 4;
/** Bytes in one row of a panel of B: two vectors. */
export const PANEL_BYTES: usize = 32;


@inline
function update<T>(c: usize, value: v128, alpha: v128, beta: f64): void {
  const scaled = v128.mul<T>(value, alpha);
  v128.store(c, beta == 0 ? scaled : addProduct<T>(scaled, splat<T>(beta), v128.load(c)));
}

/** Holds the sums of a tile that C cuts short. */
const EDGE = memory.data(STRIP_ROWS * <i32>PANEL_BYTES, 16);

function updateFromEdge<T>(rows: i32, n: i32, alpha: f64, beta: f64, c: usize, cStride: i32): void {
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < n; j++) {
      const target = at<T>(c, i * cStride + j);
      const scaled = <T>alpha * load<T>(at<T>(EDGE, i * 2 * lanes<T>() + j));
      store<T>(target, beta == 0 ? scaled : scaled + <T>beta * load<T>(target));
    }
  }
}

/**
 * A·B for `rows` ≤ 4 rows of A (k contiguous elements each) and n columns of B.
 *
 * B is read in panels two vectors wide, `panelStep` bytes apart, whose rows are `rowStep` bytes apart. So it may
 * be packed or lie where it is, but its last panel must be readable at full width.
 */
export function outerStrip<T>(
  rows: i32,
  n: i32,
  k: i32,
  alpha: f64,
  a: usize,
  aStride: i32,
  b: usize,
  rowStep: usize,
  panelStep: usize,
  beta: f64,
  c: usize,
  cStride: i32,
): void {
  const a1 = at<T>(a, min(1, rows - 1) * aStride);
  const a2 = at<T>(a, min(2, rows - 1) * aStride);
  const a3 = at<T>(a, min(3, rows - 1) * aStride);
  const length = at<T>(0, k);
  for (; n > 0; n -= 2 * lanes<T>(), b += panelStep, c += PANEL_BYTES) {
    let c00 = zeros(),
      c01 = c00,
      c10 = c00,
      c11 = c00,
      c20 = c00,
      c21 = c00,
      c30 = c00,
      c31 = c00;
    let offset: usize = 0;
    let row = b;
    do {
      const left = v128.load(row);
      const right = v128.load(row, 16);
      const x0 = v128.load_splat<T>(a + offset);
      c00 = addProduct<T>(c00, x0, left);
      c01 = addProduct<T>(c01, x0, right);
      const x1 = v128.load_splat<T>(a1 + offset);
      c10 = addProduct<T>(c10, x1, left);
      c11 = addProduct<T>(c11, x1, right);
      const x2 = v128.load_splat<T>(a2 + offset);
      c20 = addProduct<T>(c20, x2, left);
      c21 = addProduct<T>(c21, x2, right);
      const x3 = v128.load_splat<T>(a3 + offset);
      c30 = addProduct<T>(c30, x3, left);
      c31 = addProduct<T>(c31, x3, right);
      row += rowStep;
      offset += sizeof<T>();
    } while (offset != length);

    const alphas = splat<T>(alpha);
    const c1 = at<T>(c, cStride);
    const c2 = at<T>(c1, cStride);
    const c3 = at<T>(c2, cStride);
    if (n >= 2 * lanes<T>()) {
      update<T>(c, c00, alphas, beta);
      update<T>(c + 16, c01, alphas, beta);
      if (rows < 2) continue;
      update<T>(c1, c10, alphas, beta);
      update<T>(c1 + 16, c11, alphas, beta);
      if (rows < 3) continue;
      update<T>(c2, c20, alphas, beta);
      update<T>(c2 + 16, c21, alphas, beta);
      if (rows < 4) continue;
      update<T>(c3, c30, alphas, beta);
      update<T>(c3 + 16, c31, alphas, beta);
    } else {
      // The sums go through memory: were they live across a call, V8 would spill them inside the loop above.
      v128.store(EDGE, c00, 0);
      v128.store(EDGE, c01, 16);
      v128.store(EDGE, c10, 32);
      v128.store(EDGE, c11, 48);
      v128.store(EDGE, c20, 64);
      v128.store(EDGE, c21, 80);
      v128.store(EDGE, c30, 96);
      v128.store(EDGE, c31, 112);
      updateFromEdge<T>(rows, n, alpha, beta, c, cStride);
      return;
    }
  }
}

/** a·B for one row a (k contiguous elements) and a row-major B (k × n). */
export function rowStrip<T>(n: i32, k: i32, alpha: f64, a: usize, b: usize, bStride: i32, beta: f64, c: usize): void {
  const alphas = splat<T>(alpha);
  const end = at<T>(a, k);
  const rowStep = at<T>(0, bStride);
  for (; n >= 8 * lanes<T>(); n -= 8 * lanes<T>(), b += 128, c += 128) {
    let c0 = zeros(),
      c1 = c0,
      c2 = c0,
      c3 = c0,
      c4 = c0,
      c5 = c0,
      c6 = c0,
      c7 = c0;
    for (let p = a, row = b; p != end; p += sizeof<T>(), row += rowStep) {
      const x = v128.load_splat<T>(p);
      c0 = addProduct<T>(c0, x, v128.load(row));
      c1 = addProduct<T>(c1, x, v128.load(row, 16));
      c2 = addProduct<T>(c2, x, v128.load(row, 32));
      c3 = addProduct<T>(c3, x, v128.load(row, 48));
      c4 = addProduct<T>(c4, x, v128.load(row, 64));
      c5 = addProduct<T>(c5, x, v128.load(row, 80));
      c6 = addProduct<T>(c6, x, v128.load(row, 96));
      c7 = addProduct<T>(c7, x, v128.load(row, 112));
    }
    update<T>(c, c0, alphas, beta);
    update<T>(c + 16, c1, alphas, beta);
    update<T>(c + 32, c2, alphas, beta);
    update<T>(c + 48, c3, alphas, beta);
    update<T>(c + 64, c4, alphas, beta);
    update<T>(c + 80, c5, alphas, beta);
    update<T>(c + 96, c6, alphas, beta);
    update<T>(c + 112, c7, alphas, beta);
  }
  for (; n > 0; n -= lanes<T>(), b += 16, c += 16) {
    let total = zeros();
    for (let p = a, row = b; p != end; p += sizeof<T>(), row += rowStep) {
      total = addProduct<T>(total, v128.load_splat<T>(p), n < lanes<T>() ? loadTail<T>(row, n) : v128.load(row));
    }
    v128.store(EDGE, total);
    updateFromEdge<T>(1, min(n, lanes<T>()), alpha, beta, c, 0);
  }
}


@inline
function updateOne<T>(c: usize, sums: v128, alpha: f64, beta: f64): void {
  const scaled = alpha * sumLanes<T>(sums);
  store<T>(c, <T>(beta == 0 ? scaled : scaled + beta * <f64>load<T>(c)));
}

/**
 * A·Bᵀ for `rows` ≤ 4 rows of A and n rows of B, all of k contiguous elements, by dot products. No packing is
 * needed, which suits a few very long rows. Entry (i, j) of C is at i·cRowStep + j·cColumnStep.
 */
export function dotStrip<T>(
  rows: i32,
  n: i32,
  k: i32,
  alpha: f64,
  a: usize,
  aStride: i32,
  b: usize,
  bStride: i32,
  beta: f64,
  c: usize,
  cRowStep: i32,
  cColumnStep: i32,
): void {
  const a1 = at<T>(a, min(1, rows - 1) * aStride);
  const a2 = at<T>(a, min(2, rows - 1) * aStride);
  const a3 = at<T>(a, min(3, rows - 1) * aStride);
  const tail = k & (lanes<T>() - 1);
  const length = at<T>(0, k - tail);
  for (; n > 0; n -= 2, b = at<T>(b, 2 * bStride), c = at<T>(c, 2 * cColumnStep)) {
    const b1 = n > 1 ? at<T>(b, bStride) : b;
    let c00 = zeros(),
      c01 = c00,
      c10 = c00,
      c11 = c00,
      c20 = c00,
      c21 = c00,
      c30 = c00,
      c31 = c00;
    if (tail > 0) {
      const left = loadTail<T>(b + length, tail);
      const right = loadTail<T>(b1 + length, tail);
      const x0 = loadTail<T>(a + length, tail);
      const x1 = loadTail<T>(a1 + length, tail);
      const x2 = loadTail<T>(a2 + length, tail);
      const x3 = loadTail<T>(a3 + length, tail);
      c00 = v128.mul<T>(x0, left);
      c01 = v128.mul<T>(x0, right);
      c10 = v128.mul<T>(x1, left);
      c11 = v128.mul<T>(x1, right);
      c20 = v128.mul<T>(x2, left);
      c21 = v128.mul<T>(x2, right);
      c30 = v128.mul<T>(x3, left);
      c31 = v128.mul<T>(x3, right);
    }
    if (n > 1) {
      for (let offset: usize = 0; offset != length; offset += 16) {
        const left = v128.load(b + offset);
        const right = v128.load(b1 + offset);
        const x0 = v128.load(a + offset);
        c00 = addProduct<T>(c00, x0, left);
        c01 = addProduct<T>(c01, x0, right);
        const x1 = v128.load(a1 + offset);
        c10 = addProduct<T>(c10, x1, left);
        c11 = addProduct<T>(c11, x1, right);
        const x2 = v128.load(a2 + offset);
        c20 = addProduct<T>(c20, x2, left);
        c21 = addProduct<T>(c21, x2, right);
        const x3 = v128.load(a3 + offset);
        c30 = addProduct<T>(c30, x3, left);
        c31 = addProduct<T>(c31, x3, right);
      }
      const next = at<T>(c, cColumnStep);
      updateOne<T>(next, c01, alpha, beta);
      if (rows > 1) updateOne<T>(at<T>(next, cRowStep), c11, alpha, beta);
      if (rows > 2) updateOne<T>(at<T>(next, 2 * cRowStep), c21, alpha, beta);
      if (rows > 3) updateOne<T>(at<T>(next, 3 * cRowStep), c31, alpha, beta);
    } else {
      for (let offset: usize = 0; offset != length; offset += 16) {
        const only = v128.load(b + offset);
        c00 = addProduct<T>(c00, v128.load(a + offset), only);
        c10 = addProduct<T>(c10, v128.load(a1 + offset), only);
        c20 = addProduct<T>(c20, v128.load(a2 + offset), only);
        c30 = addProduct<T>(c30, v128.load(a3 + offset), only);
      }
    }
    updateOne<T>(c, c00, alpha, beta);
    if (rows > 1) updateOne<T>(at<T>(c, cRowStep), c10, alpha, beta);
    if (rows > 2) updateOne<T>(at<T>(c, 2 * cRowStep), c20, alpha, beta);
    if (rows > 3) updateOne<T>(at<T>(c, 3 * cRowStep), c30, alpha, beta);
  }
}
