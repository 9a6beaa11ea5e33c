export type { LinearSeparation } from '../models/linear-separation.js';
export { adaptiveICA } from '../separation/adaptive/index.js';
export {
  type CustomNonlinearity,
  fastICA,
  type FastICAAccuracy,
  type FastICAModel,
  type FastICAOptions,
  type Nonlinearity,
} from '../separation/fastica/index.js';
export type { ICAOptions } from '../separation/ica.js';
export { jade } from '../separation/jade.js';
export { fastKICA, type FastKICAOptions } from '../separation/kernel/fast-kica.js';
export { kernelICA, type KernelICAOptions } from '../separation/kernel/kernel-ica.js';
export type { KernelSeparation } from '../separation/kernel/options.js';
export { pca, type PCAModel, type PCAOptions } from '../separation/pca.js';
export { picard, type PicardOptions } from '../separation/picard.js';
export { sobi, type SOBIModel, type SOBIOptions } from '../separation/sobi.js';
export { separate, type SeparateOptions, type Separation, type SeparationMethod } from '../tasks/separate.js';
