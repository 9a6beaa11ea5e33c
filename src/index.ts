export { configure, type Settings } from './core/configure.js';
export type { Diagnostics, Progress, Warning } from './core/diagnostics.js';
export { type ErrorCode, MercerError } from './core/errors.js';
export type { MatrixInput, NumberArray } from './core/input.js';
export { Matrix } from './core/matrix.js';
export type { LinearSeparation } from './models/linear-separation.js';
export type { KernelFunction, KernelName } from './numerics/kernels.js';
export { adaptiveICA } from './separation/adaptive/index.js';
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
export { jade } from './separation/jade.js';
export { fastKICA, type FastKICAOptions } from './separation/kernel/fast-kica.js';
export { kernelICA, type KernelICAOptions } from './separation/kernel/kernel-ica.js';
export type { KernelSeparation } from './separation/kernel/options.js';
export { pca, type PCAModel, type PCAOptions } from './separation/pca.js';
export { picard, type PicardOptions } from './separation/picard.js';
export { sobi, type SOBIModel, type SOBIOptions } from './separation/sobi.js';
export { separate, type SeparateOptions, type Separation, type SeparationMethod } from './tasks/separate.js';
