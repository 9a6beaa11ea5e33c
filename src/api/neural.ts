export type { NeuralRatio } from '../models/neural/neural-ratio.js';
export { neuralRatio, type NeuralRatioFit } from '../ratio/neural/index.js';
export type { BregmanLoss } from '../ratio/neural/losses.js';
export type { LayerSpec } from '../ratio/neural/networks.js';
export type { NeuralRatioOptions } from '../ratio/neural/options.js';
export type { OutlierEstimator } from '../ratio/outliers/estimator.js';
export type { AdaptedRatio, AdaptOptions, CompareOptions, MetaRatio } from '../models/neural/meta-ratio.js';
export { metaRatio, type MetaRatioFit } from '../ratio/meta/index.js';
export type { Datasets, MetaRatioOptions, QueryLoss } from '../ratio/meta/options.js';
