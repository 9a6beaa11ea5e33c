// The module's exports. Kernels take addresses and sizes and return numbers; they allocate nothing.

export * from './dense/index';
export * from './ica/index';
export * from './kernel/index';
export * from './neighbours/index';
export * from './classification/index';
export * from './ratio/index';
export * from './shift/index';
export * from './changes/index';
export * from './neural/index';
export * from './clustering/index';
export * from './filters/index';
export { solveAssignment } from './solvers/assignment';
export { coordinateSweep } from './solvers/coordinate-descent';
export { sparseProduct } from './solvers/sparse-product';
export { addScaled, addToRows, gather, multiplyEntries, narrow, scatterAdd, shiftScale } from './vector/arithmetic';
export * from './vector/entrywise';
export * from './vector/maps';
export { sortEntries } from './vector/ranks';
export { countAtLeast, dot, extremes, sum } from './vector/reductions';
export { keepPositive, selectRank } from './vector/selection';
export { shuffleRows, sumDrawnRows } from './vector/shuffle';
export { softmaxColumns } from './vector/softmax';

/** The first address after the kernels' own tables and buffers. The workspace owns everything from here on. */
export function workspaceStart(): usize {
  return __heap_base;
}
export * from './dependent/index';
export * from './robust/index';
export * from './parts/index';
export * from './audio/index';
