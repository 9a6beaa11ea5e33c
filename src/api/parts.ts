export type { Divergence } from '../models/factorization/divergence.js';
export type { Factorization } from '../models/factorization/index.js';
export type { MaskOptions, NonnegativeInput } from '../models/factorization/input.js';
export type { NoisySeparation } from '../models/noisy-separation.js';
export { generalizedComponents } from '../separation/parts/generalized/index.js';
export type { GeneralizedModel } from '../separation/parts/generalized/noiseless.js';
export type { GeneralizedOptions } from '../separation/parts/generalized/options.js';
export type { NoisyGeneralizedModel } from '../separation/parts/generalized/variational.js';
export { type ClippedSVD, clippedSVD, type ClippedSVDOptions } from '../separation/parts/nmf/clipped-svd.js';
export type { NMFModel } from '../separation/parts/nmf/fit.js';
export type { DivergenceOption, FactorizationOptions } from '../separation/parts/nmf/options.js';
export { nmf, type NMFOptions } from '../separation/parts/nmf/plain.js';
export {
  type ProjectiveClustering,
  projectiveNMF,
  type ProjectiveNMFOptions,
} from '../separation/parts/nmf/projective.js';
export {
  nonnegativeICA,
  type NonnegativeICAModel,
  type NonnegativeICAOptions,
} from '../separation/parts/nonnegative-ica/index.js';
export {
  splitGaussianICA,
  type SplitGaussianModel,
  type SplitGaussianOptions,
} from '../separation/parts/split-gaussian/index.js';
