// Forests on the nodes 0 to m − 1.

import { range } from '../../../core/lists.js';
import type { Pair } from '../contrasts/contrast.js';

export interface ForestRules {
  readonly maxEdges: number;
  /** Take edges up to `maxEdges` even if they lower the score. */
  readonly forced: boolean;
  /** f(t) for t = 0 to m − 1 edges, which must be concave. Default: 0. */
  readonly countPrior?: readonly number[] | undefined;
}

export interface Forest {
  /** By falling weight. */
  readonly edges: readonly Pair[];
  /** Σ w + f(number of edges). */
  readonly score: number;
}

/**
 * The forest with the highest score, for symmetric row-major weights (figure 2). The greedy choice takes edges of the
 * heaviest spanning tree by falling weight, so that tree is found first, by Prim's method, and only it is sorted.
 */
export function bestForest(m: number, weights: Float64Array, { maxEdges, forced, countPrior }: ForestRules): Forest {
  const outside = range(m).slice(1);
  const nearest = new Array<number>(m).fill(0);
  const tree: Pair[] = [];
  const pull = (v: number): number => weights[v * m + nearest[v]];
  while (outside.length > 0) {
    let best = 0;
    for (let k = 1; k < outside.length; k++) if (pull(outside[k]) > pull(outside[best])) best = k;
    const [u] = outside.splice(best, 1);
    tree.push([nearest[u], u]);
    for (const v of outside) if (weights[v * m + u] > pull(v)) nearest[v] = u;
  }
  tree.sort((a, b) => pull(b[1]) - pull(a[1]));
  let score = countPrior?.[0] ?? 0;
  let taken = 0;
  for (; taken < Math.min(maxEdges, m - 1); taken++) {
    const gain = pull(tree[taken][1]) + (countPrior ? countPrior[taken + 1] - countPrior[taken] : 0);
    if (!forced && !(gain > 0)) break;
    score += gain;
  }
  return { edges: tree.slice(0, taken), score };
}

export function neighboursOf(u: number, edges: readonly Pair[]): number[] {
  return edges.flatMap(([a, b]) => (a === u ? [b] : b === u ? [a] : []));
}

/** Every node once, each after its parent. The root of a tree is its lowest node, and has the parent `null`. */
export function fromRoots(m: number, edges: readonly Pair[]): { node: number; parent: number | null }[] {
  const visits: { node: number; parent: number | null }[] = [];
  const visit = (node: number, parent: number | null): void => {
    visits.push({ node, parent });
    for (const next of neighboursOf(node, edges)) if (next !== parent) visit(next, node);
  };
  for (let root = 0; root < m; root++) if (!visits.some(({ node }) => node === root)) visit(root, null);
  return visits;
}

/** The nodes of each tree, ascending. */
export function piecesOf(m: number, edges: readonly Pair[]): number[][] {
  const pieces: number[][] = [];
  for (const { node, parent } of fromRoots(m, edges)) {
    if (parent === null) pieces.push([]);
    pieces[pieces.length - 1].push(node);
  }
  return pieces.map((piece) => piece.sort((a, b) => a - b));
}
