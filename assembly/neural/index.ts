// Networks hold a batch in f32 as features × width: one row for each feature and one column for each sample, with no
// gaps. `width` is a positive multiple of 8, so every kernel fills its vectors with samples and a sample's result does
// not depend on its neighbours. The features of an image are ordered by row, then column, then channel.

export { activate, activateBackward, dropout } from './activations';
export { gatherBatch } from './batch';
export { convolve, convolveWeightGradient, flipFilters } from './convolution';
export { adamStep, moveAverage, sgdStep } from './optimizers';
export { pool, poolBackward } from './pooling';
