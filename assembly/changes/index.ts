export { bestLineSplits, bestMeanSplits } from './splits';
export { midRanks, runningSums, segmentResiduals } from './sums';
