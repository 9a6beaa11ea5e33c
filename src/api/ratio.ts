export type { RatioSamples } from '../core/samples.js';
export type { RatioModel } from '../models/ratio/index.js';
export { ratioLoss, type RatioLossOptions } from '../ratio/loss.js';
export { ulsif, type ULSIFModel, type ULSIFOptions } from '../ratio/ulsif/index.js';
export { kliep, type KLIEPModel, type KLIEPOptions } from '../ratio/kliep/index.js';
export { mixtureKliep, type MixtureKLIEPModel, type MixtureKLIEPOptions } from '../ratio/kliep/mixture.js';
export { mmd, type MMDMeasure, type MMDOptions } from '../ratio/mmd.js';
export type { OutlierModel } from '../models/outliers/index.js';
export {
  detectDrift,
  type DetectDriftOptions,
  type Drift,
  type FeatureDrift,
  type RelationDrift,
} from '../tasks/detect-drift.js';
export {
  importanceWeights,
  type ImportanceWeights,
  type ImportanceWeightsOptions,
} from '../tasks/importance-weights.js';
export { type OutlierScores, scoreOutliers, type ScoreOutliersOptions } from '../tasks/score-outliers.js';
