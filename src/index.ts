export { configure, type Settings } from './core/configure.js';
export type { Diagnostics, Progress, Warning } from './core/diagnostics.js';
export { type ErrorCode, MercerError } from './core/errors.js';
export type { MatrixInput, NumberArray } from './core/input.js';
export { Matrix } from './core/matrix.js';
export type { KernelFunction, KernelName } from './numerics/kernel/kernels.js';
export type { Model } from './models/saved/kinds.js';
export { loadModel } from './models/saved/load.js';
export { saveModel } from './models/saved/save.js';
export type { RunOptions } from './core/diagnostics.js';
export type { SparseMatrix } from './core/sparse.js';
export type { Label, TableInput } from './core/variables.js';

export * from './api/separation.js';
export * from './api/dependence.js';
export * from './api/ratio.js';
export * from './api/shift.js';
