export { addPairLaplacian, pairSquares } from './pairs';
