// Complex 2 × 2 matrices, in closed form.

export type Complex = readonly [real: number, imaginary: number];
/** Row by row. */
export type Square = readonly [Complex, Complex, Complex, Complex];

export const ONE: Complex = [1, 0];
export const ZERO: Complex = [0, 0];

export const turn = (angle: number): Complex => [Math.cos(angle), Math.sin(angle)];
export const conjugate = (z: Complex): Complex => [z[0], -z[1]];
export const scaled = (z: Complex, factor: number): Complex => [factor * z[0], factor * z[1]];
export const plus = (a: Complex, b: Complex): Complex => [a[0] + b[0], a[1] + b[1]];
export const times = (a: Complex, b: Complex): Complex => [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]];
export const squaredSize = (z: Complex): number => z[0] ** 2 + z[1] ** 2;

export function product(a: Square, b: Square): Square {
  const entry = (i: number, j: number): Complex => plus(times(a[2 * i], b[j]), times(a[2 * i + 1], b[2 + j]));
  return [entry(0, 0), entry(0, 1), entry(1, 0), entry(1, 1)];
}

export function adjoint(a: Square): Square {
  return [conjugate(a[0]), conjugate(a[2]), conjugate(a[1]), conjugate(a[3])];
}

export function determinant(a: Square): Complex {
  return plus(times(a[0], a[3]), scaled(times(a[1], a[2]), -1));
}

/** Of a Hermitian matrix. */
export const trace = (m: Square): number => m[0][0] + m[3][0];

/** Whether a Hermitian matrix is positive definite by a safe margin. */
export function isDefinite(m: Square): boolean {
  return determinant(m)[0] > 1e-12 * trace(m) ** 2;
}

/** M^(−½) for a positive definite M, from M^½ = (M + √det M·I)/√(tr M + 2√det M). */
export function inverseRoot(m: Square): Square {
  const root = Math.sqrt(determinant(m)[0]);
  const factor = 1 / (root * Math.sqrt(trace(m) + 2 * root));
  return [[factor * (m[3][0] + root), 0], scaled(m[1], -factor), scaled(m[2], -factor), [factor * (m[0][0] + root), 0]];
}
