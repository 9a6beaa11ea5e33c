// Ridge regression under the smoothness of a neighbour graph. It is SMIR's penalty εI + κ(I − S), with the graph as
// the kernel, so one sparse solve takes the place of two eigendecompositions.

import type { Block } from '../../../bindings/block.js';
import { multiply, transpose } from '../../../bindings/products.js';
import { multiplySparse } from '../../../bindings/sparse.js';
import { addScaled, multiplyRows } from '../../../bindings/vector.js';
import { allocate, loadVector, scope, zeros } from '../../../bindings/workspace.js';
import { range, sumOf } from '../../core/lists.js';
import { conjugateGradients, type Operator } from '../../numerics/graph/conjugate-gradients.js';
import { multigrid } from '../../numerics/graph/multigrid.js';
import {
  componentsOf,
  degreesOf,
  localScales,
  neighbourGraph,
  normalizedLaplacian,
  type WeightedGraph,
} from '../../numerics/graph/neighbour-graph.js';
import { ownNeighbours, searchableRows } from '../../numerics/neighbours.js';

const NEIGHBOURS = 15;
/** Smoothness outweighs a label by this much, so that a wrong one sways few of its neighbours. */
const RIDGE = 5;
/** Added to each class's count: few labels tell little of its share, and a lone one must still carry its group. */
const PSEUDO_LABELS = 5;
const MAX_ITERATIONS = 500;

/** A link that only one end lists counts half. The floor keeps an outlier attached. */
function graphOf(points: Block, classes: number): WeightedGraph {
  return scope(() => {
    const count = Math.max(1, Math.min(NEIGHBOURS, Math.floor(points.cols / classes / 2)));
    const neighbours = ownNeighbours(searchableRows(points), count);
    const scales = localScales(neighbours, count);
    const weight = (i: number, j: number, distance: number, both: boolean): number =>
      (both ? 1 : 0.5) * Math.exp(-Math.min(8, 2 * (distance / scales[i]) * (distance / scales[j])));
    return neighbourGraph(neighbours, { weight });
  });
}

export interface Spreader {
  /** Whether each node has a path to a label. */
  readonly reached: Uint8Array;
  /** Classes × nodes, from the labelled nodes but for those in `withheld`. Scores are 0 where no label reaches. */
  readonly spread: (withheld: readonly number[]) => { scores: Block; converged: boolean; iterations: number };
}

/** The first nodes have the labels, as `codes`. */
export function spreader(points: Block, codes: Int32Array, classes: number): Spreader {
  const nodes = points.cols;
  const graph = graphOf(points, classes);
  const { labels: componentOf } = componentsOf(graph);
  const labelledComponents = new Set(componentOf.subarray(0, codes.length));
  const reached = Uint8Array.from(componentOf, (component) => Number(labelledComponents.has(component)));
  const degrees = degreesOf(graph);
  const meanDegree = sumOf(degrees) / nodes;
  // The unknowns are the scores times √degree, in which the Laplacian is the normalised one.
  const unscale = degrees.map((degree) => Math.sqrt(meanDegree / degree));
  const fitWeight = (i: number): number => unscale[i] ** 2 / RIDGE;
  const system = normalizedLaplacian(graph, degrees);
  // A graph's least eigenvalues fall as its nodes grow, and the decay must stay below them.
  for (let i = 0; i < nodes; i++)
    system.values[system.indptr[i]] += Math.min(0.02, 1 / nodes) + (i < codes.length ? fitWeight(i) : 0);
  const { matrix, precondition } = multigrid(system, degrees, 1);
  // A penalty on the mean score keeps the class whose labels lie most centrally from taking every far node.
  const mass = sumOf(degrees.filter((_, i) => reached[i]));
  const level = loadVector(degrees.map((degree, i) => reached[i] * Math.sqrt(degree / mass)));

  const spread: Spreader['spread'] = (withheld) => {
    const scores = allocate(classes, nodes);
    return scope(() => {
      const out = new Set(withheld);
      const used = range(codes.length).filter((i) => !out.has(i));
      const total = used.length + classes * PSEUDO_LABELS;
      const shares = new Float64Array(classes).fill(PSEUDO_LABELS / total);
      for (const i of used) shares[codes[i]] += 1 / total;
      const wanted = zeros(nodes, classes);
      for (const i of used)
        wanted.row(i).fillWith((_, k) => ((Number(k === codes[i]) - shares[k]) * unscale[i]) / RIDGE);
      const apply: Operator = (u, into) => {
        multiplySparse(matrix, u, { into });
        multiply(level.T, multiply(level, u), { into, beta: 1 });
        for (const i of withheld) addScaled(into.row(i), -fitWeight(i), u.row(i));
      };
      const { solution, ...outcome } = conjugateGradients(apply, wanted, {
        tolerance: 1e-4,
        maxIterations: MAX_ITERATIONS,
        precondition,
      });
      multiplyRows(transpose(solution, scores), loadVector(unscale.map((factor, i) => factor * reached[i])));
      return { scores, ...outcome };
    });
  };
  return { reached, spread };
}
