export type { LabelsInput } from '../core/labels.js';
export { kernelLogistic, type KernelLogisticOptions } from '../learning/kernel-logistic/index.js';
export { lspc, type LspcOptions } from '../learning/lspc.js';
export type { ClassifierOptions } from '../learning/validation.js';
export type { Classifier } from '../models/classifier.js';
export type { ParametricRegression } from '../models/parametric.js';
export { type DoublyRobustModel, doublyRobustRegression } from '../learning/doubly-robust/index.js';
export type { DoublyRobustOptions } from '../learning/doubly-robust/options.js';
export {
  type KernelMeanMatching,
  kernelMeanMatching,
  type KernelMeanMatchingOptions,
} from '../ratio/mean-matching/index.js';
export { type Tsjd, tsjd, type TsjdOptions } from '../ratio/tsjd/index.js';
export { type HistoryWeights, historyWeights, type HistoryWeightsOptions } from '../tasks/history-weights.js';
