export { addWidened } from '../vector/arithmetic';
export { divergenceTerms, raiseEntries } from './divergence';
export { maskedSweep, nonnegativeSweeps } from './least-squares';
export { indicateRange, leastRatio, negativePart } from './one-sided';
export { gaussianPosteriors, studentScores } from './student';
