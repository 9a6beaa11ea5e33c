// A causal graph from unmixing matrices of bootstrap samples (Heinonen and Virta, section 5), for x = F·x + e with an
// acyclic F. Each matrix is read as in Shimizu et al., "A Linear Non-Gaussian Acyclic Model for Causal Discovery".

import type { Block } from '../../../../bindings/block.js';
import { solveAssignment } from '../../../../bindings/solvers.js';
import { allocate } from '../../../../bindings/workspace.js';
import { range } from '../../../core/lists.js';
import { Matrix } from '../../../core/matrix.js';

/** The cost of a zero on the diagonal, where the entries are about 1. */
const ZERO_COST = 1e9;

export interface CausalEdge {
  /** Columns, counted from 0. */
  readonly from: number;
  readonly to: number;
  /** How much `to` moves for a unit of `from`: the median over the samples that have the edge. */
  readonly strength: number;
  /** The share of the samples that have it. */
  readonly frequency: number;
}

export interface CausalGraph {
  /** The most frequent first. Each sample's graph is acyclic, but these together need not be. */
  readonly edges: readonly CausalEdge[];
  /** Columns × columns. Entry (i, j) is the share of the samples with an edge from i to j. */
  readonly frequencies: Matrix;
  /** Samples that gave no graph, and are left out of the shares. */
  readonly dropped: number;
}

/** Removes nodes without parents for as long as there are any. */
function isAcyclic(effects: Float64Array, size: number): boolean {
  let left = range(size);
  for (let before = size + 1; left.length < before;) {
    const nodes = left;
    before = nodes.length;
    left = nodes.filter((i) => nodes.some((j) => effects[i * size + j] !== 0));
  }
  return left.length === 0;
}

/** F, in which entry (i, j) is the effect of j on i. Gives nothing if no order of the rows fills the diagonal. */
export function acyclicEffects(w: Block): Matrix | undefined {
  const size = w.rows;
  const rowOf = solveAssignment(
    allocate(size, size).fillWith((i, j) => Math.min(ZERO_COST, 1 / Math.abs(w.get(i, j)))),
  );
  if (rowOf.some((row, j) => w.get(row, j) === 0)) return undefined;
  const full = allocate(size, size)
    .fillWith((i, j) => (i === j ? 0 : -w.get(rowOf[i], j) / w.get(rowOf[i], i)))
    .read();
  const rising = range(size ** 2).sort((a, b) => Math.abs(full[a]) - Math.abs(full[b]));
  const without = (weakest: number): Float64Array => {
    const effects = full.slice();
    for (const at of rising.slice(0, weakest)) effects[at] = 0;
    return effects;
  };
  let [low, high] = [(size * (size + 1)) / 2, size ** 2];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (isAcyclic(without(middle), size)) high = middle;
    else low = middle + 1;
  }
  return new Matrix(size, size, without(low));
}

export function mergeGraphs(samples: readonly Matrix[], dropped: number, leastShare: number): CausalGraph {
  const size = samples[0].rows;
  const all = range(size ** 2).map((at) => {
    const [from, to] = [Math.floor(at / size), at % size];
    const found = samples.map((effects) => effects.get(to, from)).filter((effect) => effect !== 0);
    return {
      from,
      to,
      strength: found.sort((a, b) => a - b)[found.length >> 1],
      frequency: found.length / samples.length,
    };
  });
  const edges = all.filter(({ frequency }) => frequency >= leastShare).sort((a, b) => b.frequency - a.frequency);
  return Object.freeze({
    edges: Object.freeze(edges.map((edge) => Object.freeze(edge))),
    frequencies: new Matrix(
      size,
      size,
      Float64Array.from(all, ({ frequency }) => frequency),
    ),
    dropped,
  });
}
