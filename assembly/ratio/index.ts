export { clippedQuadratic, decayEntries, fourthPowers, leavePairsOut } from './least-squares';
