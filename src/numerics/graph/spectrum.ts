import { multiplySparse } from '../../../bindings/sparse.js';
import { allocate, scope } from '../../../bindings/workspace.js';
import type { Random } from '../../core/random.js';
import { loadSparse } from '../sparse.js';
import { blockWidth, eigenMemory, type Eigenpairs, type EigenSettings, leastEigenpairs } from './lobpcg.js';
import { multigrid, oneInEachRow } from './multigrid.js';
import { componentsOf, degreesOf, normalizedLaplacian, type WeightedGraph } from './neighbour-graph.js';

/** The numbers that a graph on `neighbours` neighbours and `count` of its eigenpairs hold at their peak. */
export function spectrumMemory(rows: number, neighbours: number, count: number): number {
  return eigenMemory(rows, count) + rows * (14 * neighbours + 2 * blockWidth(count) + 20);
}

/** The graph with its rows in breadth-first order, in which products find them in the cache, and each row's new place. */
function localized(graph: WeightedGraph): { local: WeightedGraph; places: Int32Array } {
  const { rows } = graph;
  const { order } = componentsOf(graph);
  const [places, indptr] = [new Int32Array(rows), new Int32Array(rows + 1)];
  const [indices, values] = [new Int32Array(graph.values.length), new Float64Array(graph.values.length)];
  for (let place = 0; place < rows; place++) places[order[place]] = place;
  for (let place = 0, end = 0; place < rows; indptr[++place] = end) {
    for (let k = graph.indptr[order[place]]; k < graph.indptr[order[place] + 1]; k++, end++) {
      indices[end] = places[graph.indices[k]];
      values[end] = graph.values[k];
    }
  }
  return { local: { ...graph, indptr, indices, values }, places };
}

/** The least eigenpairs of a graph's normalised Laplacian. The graph need not be connected. */
export function laplacianEigenpairs(
  graph: WeightedGraph,
  count: number,
  random: Random,
  settings: Partial<Omit<EigenSettings, 'start' | 'precondition'>> = {},
): Eigenpairs {
  const vectors = allocate(graph.rows, count);
  return scope(() => {
    const { local, places } = localized(graph);
    const degrees = degreesOf(local);
    const masses = degrees.map((degree) => degree || 1);
    const { matrix, ...hints } = multigrid(normalizedLaplacian(local, degrees), masses, blockWidth(count));
    const found = leastEigenpairs((x, into) => multiplySparse(matrix, x, { into }), graph.rows, count, random, {
      tolerance: 1e-7,
      maxIterations: 300,
      ...hints,
      ...settings,
    });
    const restore = loadSparse(oneInEachRow(graph.rows, places, new Float64Array(graph.rows).fill(1)));
    return { ...found, vectors: multiplySparse(restore, found.vectors, { into: vectors }) };
  });
}
