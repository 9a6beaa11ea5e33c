export { contrastPass } from './contrast';
export { pairForces } from './pairs';
export { momentsScratchSize, weightedMoments } from './weighted-moments';
