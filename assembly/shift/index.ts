export { minimizeInSlab } from './slab-quadratic';
export { combineDesignRows, designTimes, packDesign, softplus } from './softplus-model';
