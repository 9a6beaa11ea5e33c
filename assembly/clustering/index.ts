export { sparseUpdate } from './sparse';
export { maximizeVolume } from './sqp';
