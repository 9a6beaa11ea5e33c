export { configure, type Settings } from './core/configure.js';
export type { Diagnostics, Progress, Warning } from './core/diagnostics.js';
export { type ErrorCode, MercerError } from './core/errors.js';
export type { MatrixInput, NumberArray } from './core/input.js';
export { Matrix } from './core/matrix.js';
export type { LinearSeparation } from './models/linear-separation.js';
export type { Model } from './models/saved/kinds.js';
export { loadModel } from './models/saved/load.js';
export { saveModel } from './models/saved/save.js';
export {
  type CustomNonlinearity,
  fastICA,
  type FastICAAccuracy,
  type FastICAModel,
  type FastICAOptions,
  type Nonlinearity,
} from './separation/fastica/index.js';
export type { ICAOptions } from './separation/ica.js';
export { pca, type PCAModel, type PCAOptions } from './separation/pca.js';
export { separate, type SeparateOptions, type Separation, type SeparationMethod } from './tasks/separate.js';
