// Symmetric sparse graphs on nearest neighbours, their components and their Laplacians.

import { descendingOrder } from '../../core/lists.js';
import type { SparseMatrix } from '../../core/sparse.js';
import type { Neighbours } from '../neighbours.js';

/** A symmetric matrix of weights that are not negative. Each row starts with its diagonal entry, even if that is 0. */
export interface WeightedGraph extends SparseMatrix {
  readonly indptr: Int32Array;
  readonly indices: Int32Array;
  readonly values: Float64Array;
}

export interface GraphRecipe {
  /** How many of each row's neighbours count. Default: all that were found. */
  readonly count?: number;
  /** Link two rows only if each is a neighbour of the other. Default: if either is. */
  readonly mutual?: boolean;
  /** The weight of each row's link to itself. Default: 0. */
  readonly diagonal?: number;
  /** `both` says whether each is a neighbour of the other. Default: 1. */
  readonly weight?: (i: number, j: number, distance: number, both: boolean) => number;
}

export function neighbourGraph(neighbours: Neighbours, recipe: GraphRecipe = {}): WeightedGraph {
  const { count = neighbours.indices.cols, mutual = false, diagonal = 0, weight = () => 1 } = recipe;
  const { rows } = neighbours.indices;
  const targets = new Int32Array(neighbours.indices.columnRange(0, count).read());
  const weights = neighbours.distances.columnRange(0, count).read();
  const indptr = new Int32Array(rows + 1).fill(1, 1);
  for (let i = 0, link = 0; i < rows; i++) {
    for (let k = 0; k < count; k++, link++) {
      const j = targets[link];
      let both = false;
      for (let back = j * count; back < (j + 1) * count && !both; back++) both = targets[back] === i;
      // A link that both ends list is taken from the first of them.
      weights[link] = (both ? i < j : !mutual) ? weight(i, j, weights[link], both) : 0;
      if (!(weights[link] > 0)) continue;
      indptr[i + 1]++;
      indptr[j + 1]++;
    }
  }
  for (let i = 0; i < rows; i++) indptr[i + 1] += indptr[i];
  const [indices, values, next] = [new Int32Array(indptr[rows]), new Float64Array(indptr[rows]), indptr.slice()];
  const append = (i: number, j: number, value: number): void => {
    indices[next[i]] = j;
    values[next[i]++] = value;
  };
  for (let i = 0; i < rows; i++) append(i, i, diagonal);
  for (let link = 0; link < weights.length; link++) {
    if (!(weights[link] > 0)) continue;
    const i = Math.floor(link / count);
    append(i, targets[link], weights[link]);
    append(targets[link], i, weights[link]);
  }
  return { rows, cols: rows, indptr, indices, values };
}

/**
 * Each row's distance to its `count`-th neighbour (Zelnik-Manor and Perona, "Self-Tuning Spectral Clustering"). Where
 * duplicates make that 0, it is the least positive one, or 1.
 */
export function localScales({ distances }: Neighbours, count: number): Float64Array {
  const scales = new Float64Array(distances.rows).map((_, i) => distances.get(i, count - 1));
  const least = scales.reduce((found, scale) => (scale > 0 ? Math.min(found, scale) : found), Infinity);
  return scales.map((scale) => scale || (least < Infinity ? least : 1));
}

/** The weight exp(−d²/2σᵢσⱼ). */
export function locallyScaled(scales: Float64Array): (i: number, j: number, distance: number) => number {
  return (i, j, distance) => Math.exp(-0.5 * (distance / scales[i]) * (distance / scales[j]));
}

export function degreesOf({ rows, indptr, values }: WeightedGraph): Float64Array {
  const degrees = new Float64Array(rows);
  for (let i = 0; i < rows; i++) for (let k = indptr[i]; k < indptr[i + 1]; k++) degrees[i] += values[k];
  return degrees;
}

/** I − D^(−1/2)·W·D^(−1/2), in the graph's layout. A row with no weight at all is 0. */
export function normalizedLaplacian(graph: WeightedGraph, degrees = degreesOf(graph)): WeightedGraph {
  const { rows, indptr, indices } = graph;
  const factors = degrees.map((degree) => (degree > 0 ? 1 / Math.sqrt(degree) : 0));
  const values = new Float64Array(indices.length);
  for (let i = 0; i < rows; i++) {
    for (let k = indptr[i]; k < indptr[i + 1]; k++) values[k] = -graph.values[k] * factors[i] * factors[indices[k]];
    if (degrees[i] > 0) values[indptr[i]] += 1;
  }
  return { ...graph, values };
}

export interface Components {
  /** Each row's component. The largest is 0. */
  readonly labels: Int32Array;
  readonly sizes: readonly number[];
  /** The rows, breadth first, so that neighbours lie close together. */
  readonly order: Int32Array;
}

export function componentsOf({ rows, indptr, indices }: WeightedGraph): Components {
  const [labels, queue] = [new Int32Array(rows).fill(-1), new Int32Array(rows)];
  const sizes: number[] = [];
  for (let root = 0, end = 0; root < rows; root++) {
    if (labels[root] >= 0) continue;
    const first = end;
    labels[(queue[end++] = root)] = sizes.length;
    for (let head = first; head < end; head++)
      for (let k = indptr[queue[head]]; k < indptr[queue[head] + 1]; k++)
        if (labels[indices[k]] < 0) labels[(queue[end++] = indices[k])] = sizes.length;
    sizes.push(end - first);
  }
  const ranking = descendingOrder(sizes);
  const places = new Int32Array(sizes.length);
  ranking.forEach((component, place) => (places[component] = place));
  return {
    labels: labels.map((component) => places[component]),
    sizes: ranking.map((component) => sizes[component]),
    order: queue,
  };
}
