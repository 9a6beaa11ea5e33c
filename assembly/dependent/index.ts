export { addPairSlopes, massEntropy, pairMoments } from './entropies';
export { fourierPass, multiplyComplex } from './fourier';
export { applyIndex } from './indices';
