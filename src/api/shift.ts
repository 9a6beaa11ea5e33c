export type { LabelsInput } from '../core/labels.js';
export { kernelLogistic, type KernelLogisticOptions } from '../learning/kernel-logistic/index.js';
export { lspc, type LspcOptions } from '../learning/lspc.js';
export type { ClassifierOptions } from '../learning/validation.js';
export type { Classifier } from '../models/classifier.js';
