import { multiplySparse } from '../../../bindings/sparse.js';
import { allocate, scope } from '../../../bindings/workspace.js';
import type { Random } from '../../core/random.js';
import { blockWidth, eigenMemory, type Eigenpairs, type EigenSettings, leastEigenpairs } from './lobpcg.js';
import { multigrid } from './multigrid.js';
import { degreesOf, normalizedLaplacian, type WeightedGraph } from './neighbour-graph.js';

/** The numbers that a graph on `neighbours` neighbours and `count` of its eigenpairs hold at their peak. */
export function spectrumMemory(rows: number, neighbours: number, count: number): number {
  return eigenMemory(rows, count) + rows * (14 * neighbours + 2 * blockWidth(count) + 20);
}

/** The least eigenpairs of a graph's normalised Laplacian. The graph need not be connected. */
export function laplacianEigenpairs(
  graph: WeightedGraph,
  count: number,
  random: Random,
  settings: Partial<EigenSettings> = {},
): Eigenpairs {
  const vectors = allocate(graph.rows, count);
  return scope(() => {
    const degrees = degreesOf(graph);
    const masses = degrees.map((degree) => degree || 1);
    const { matrix, ...hints } = multigrid(normalizedLaplacian(graph, degrees), masses, blockWidth(count));
    const found = leastEigenpairs((x, into) => multiplySparse(matrix, x, { into }), graph.rows, count, random, {
      tolerance: 1e-7,
      maxIterations: 300,
      ...hints,
      ...settings,
    });
    return { ...found, vectors: vectors.assign(found.vectors) };
  });
}
