export { smic, type Smic, type SmicOptions } from '../learning/clustering/smic.js';
export { type MaximumVolumeClustering, maximumVolumeClustering } from '../learning/clustering/volume/index.js';
export type { MaximumVolumeOptions } from '../learning/clustering/volume/options.js';
export type { Clustering } from '../models/clustering/index.js';
export { cluster, type ClusterMethod, type ClusterOptions, type Clusters } from '../tasks/cluster.js';
