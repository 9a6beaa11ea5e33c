export {
  cholesky,
  type Eigendecomposition,
  eigh,
  generalizedEigh,
  qr,
  type QRDecomposition,
  type SingularValueDecomposition,
  svd,
} from './decompositions.js';
export { crossProduct, multiply, type MultiplyOptions } from './products.js';
export { solve, solveTriangular, type SolveTriangularOptions } from './solve.js';
