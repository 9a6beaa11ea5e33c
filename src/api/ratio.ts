export type { RatioSamples } from '../core/samples.js';
export type { RatioModel } from '../models/ratio/index.js';
export { ratioLoss, type RatioLossOptions } from '../ratio/loss.js';
export { ulsif, type ULSIFModel, type ULSIFOptions } from '../ratio/ulsif/index.js';
