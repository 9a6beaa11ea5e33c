export type { TreeDensity, TreeFactor } from '../models/tree-density.js';
export { treeDensity, type TreeDensityOptions } from '../separation/dependent/density/index.js';
export {
  nonGaussianComponents,
  type NonGaussianModel,
  type NonGaussianOptions,
} from '../separation/dependent/ngca/index.js';
export { treeComponents, type TreeEdge, type TreeModel } from '../separation/dependent/tree/index.js';
export type { TreeOptions } from '../separation/dependent/tree/options.js';
