// The module's exports. Kernels take addresses and sizes and return numbers; they allocate nothing.

export * from './dense/index';
export * from './ica/index';
export * from './kernel/index';
export { addScaled, addToRows, gather, multiplyEntries, narrow, shiftScale } from './vector/arithmetic';
export * from './vector/maps';
export { dot, extremes, sum } from './vector/reductions';
export { keepPositive, selectRank } from './vector/selection';

/** The first address after the kernels' own tables and buffers. The workspace owns everything from here on. */
export function workspaceStart(): usize {
  return __heap_base;
}
