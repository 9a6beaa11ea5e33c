export { Random } from '../core/random.js';
export { amariIndex, type AmariOptions } from './amari.js';
export { auc } from './auc.js';
export { type Density, density, DENSITY_IDS, type DensityId } from './densities.js';
export {
  benchmarkMixture,
  type BenchmarkMixtureOptions,
  type Mixture,
  simulatedRecording,
  type SimulatedRecordingOptions,
} from './mixtures.js';
export { benchmarkClusters, type BenchmarkClustersOptions, type ClusterShape, type LabelledRows } from './clusters.js';
export { adjustedRandIndex } from './rand-index.js';
export { whiteningIndex } from './whitening-index.js';
