export type { RatioSamples } from '../core/samples.js';
export type { RatioModel } from '../models/ratio/index.js';
export { ratioLoss, type RatioLossOptions } from '../ratio/loss.js';
export { ulsif, type ULSIFModel, type ULSIFOptions } from '../ratio/ulsif/index.js';
export { kliep, type KLIEPModel, type KLIEPOptions } from '../ratio/kliep/index.js';
export { mixtureKliep, type MixtureKLIEPModel, type MixtureKLIEPOptions } from '../ratio/kliep/mixture.js';
