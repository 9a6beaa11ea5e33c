// Splitting the problem at a small subtree that already separates the rest of the sources well (appendix A).

import type { Block } from '../../../../bindings/block.js';
import { gatherRows } from '../../../../bindings/vector.js';
import { clone, scope } from '../../../../bindings/workspace.js';
import { argMin, range, sumOver } from '../../../core/lists.js';
import type { Pair } from '../contrasts/contrast.js';
import { kgvContrast } from '../contrasts/kgv.js';
import { neighboursOf, piecesOf } from './forest.js';
import { edgesOf, type TreeProblem, valueOf } from './objective.js';

export interface Split {
  readonly separator: readonly number[];
  /** What is left of the forest without the separator: at least two pieces. */
  readonly pieces: readonly number[][];
}

/** The split at a connected set of at most three nodes, given which the pieces depend least on each other by KGV. */
export function bestSplit(v: Block, white: Block, edges: readonly Pair[]): Split | undefined {
  const nodes = range(v.rows);
  const paths = nodes.flatMap((u) =>
    neighboursOf(u, edges).flatMap((a, k, all) => all.slice(k + 1).map((b) => [a, u, b])),
  );
  const splits = [...nodes.map((u) => [u]), ...edges, ...paths]
    .map((separator: readonly number[]) => {
      const kept = edges.filter((edge) => !edge.some((u) => separator.includes(u)));
      return { separator, pieces: piecesOf(v.rows, kept).filter(([u]) => !separator.includes(u)) };
    })
    .filter(({ pieces }) => pieces.length > 1);
  return scope(() => {
    const contrast = kgvContrast(white);
    const sources = nodes.map((u) => contrast.source(v.row(u)));
    const none = contrast.baseWith([]);
    const within = (some: readonly number[]): number => none.plus(sources.filter((_, u) => some.includes(u)));
    // The conditional information is the dependence within all nodes, which is the same for every split, plus this.
    const scores = splits.map(
      ({ separator, pieces }) =>
        (pieces.length - 1) * within(separator) - sumOver(pieces.length, (k) => within([...separator, ...pieces[k]])),
    );
    return splits.at(argMin(scores));
  });
}

/** Searches each piece on its own, beside its neighbours, which stay fixed. A change is kept if G falls. */
export function searchSubtrees(
  problem: TreeProblem,
  v: Block,
  white: Block,
  search: (part: TreeProblem, rows: Block) => void,
): void {
  const edges = edgesOf(problem, v);
  for (const piece of bestSplit(v, white, edges)?.pieces ?? []) {
    scope(() => {
      const neighbours = piece.flatMap((u) => neighboursOf(u, edges)).filter((u) => !piece.includes(u));
      const nodes = [...neighbours, ...piece];
      const elsewhere = edges.filter((edge) => !edge.some((u) => piece.includes(u))).length;
      const rows = gatherRows(v, nodes);
      search(
        {
          ...problem,
          frozen: neighbours.length,
          edgePenalty: (a, b) => problem.edgePenalty(nodes[a], nodes[b]),
          maxEdges: problem.maxEdges - elsewhere,
          countPrior: problem.countPrior?.slice(elsewhere),
        },
        rows,
      );
      const trial = clone(v);
      nodes.forEach((u, k) => trial.row(u).assign(rows.row(k)));
      if (valueOf(problem, trial) < valueOf(problem, v)) v.assign(trial);
    });
  }
}
