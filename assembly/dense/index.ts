// The dense kernels as the module exports them. WebAssembly has no generics, so each precision gets a name.

import { product, rankUpdate } from './product';
import { mirrorUpper, transpose } from './transpose';

export { eigenScratchSize, generalizedEigen, symmetricEigen } from './eigen';
export { factorLQ } from './householder';
export { squareSvd, svdScratchSize } from './svd';
export { cholesky, solveSquare, solveTriangular } from './triangular';

export function productF64(
  flags: i32,
  m: i32,
  n: i32,
  k: i32,
  alpha: f64,
  a: usize,
  aStride: i32,
  b: usize,
  bStride: i32,
  beta: f64,
  c: usize,
  cStride: i32,
): void {
  product<f64>(flags, m, n, k, alpha, a, aStride, b, bStride, beta, c, cStride);
}

export function productF32(
  flags: i32,
  m: i32,
  n: i32,
  k: i32,
  alpha: f64,
  a: usize,
  aStride: i32,
  b: usize,
  bStride: i32,
  beta: f64,
  c: usize,
  cStride: i32,
): void {
  product<f32>(flags, m, n, k, alpha, a, aStride, b, bStride, beta, c, cStride);
}

export function rankUpdateF64(
  transposed: bool,
  n: i32,
  k: i32,
  alpha: f64,
  a: usize,
  aStride: i32,
  beta: f64,
  c: usize,
  cStride: i32,
): void {
  rankUpdate<f64>(transposed, n, k, alpha, a, aStride, beta, c, cStride);
}

export function transposeF64(rows: i32, cols: i32, a: usize, aStride: i32, out: usize, outStride: i32): void {
  transpose<f64>(rows, cols, a, aStride, out, outStride);
}

export function mirrorUpperF64(n: i32, a: usize, stride: i32): void {
  mirrorUpper<f64>(n, a, stride);
}
