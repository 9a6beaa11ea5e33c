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
export { gram, type GramOptions, gramTimes, type KernelOptions, medianBandwidth } from './gram.js';
export { incompleteCholesky, type IncompleteCholesky, type IncompleteCholeskyOptions } from './incomplete-cholesky.js';
export { crossProduct, multiply, type MultiplyOptions } from './products.js';
export { solve, solveTriangular, type SolveTriangularOptions } from './solve.js';
export { nearestNeighbours, type NearestNeighbours, type NearestNeighboursOptions } from './neighbours.js';
