// Hill climbing and Metropolis–Hastings sampling over directed acyclic graphs.

import type { Reporter } from '../../core/diagnostics.js';
import { argMin, range, sumOver } from '../../core/lists.js';
import { Matrix } from '../../core/matrix.js';
import type { Random } from '../../core/random.js';
import { applyMove, type Constraints, legalMoves, type Move, type Parents, toggled } from './moves.js';

export interface FamilyScorer {
  /** The number of nodes. */
  readonly size: number;
  /** A graph's score is the sum of this over its nodes, and lower is better. */
  readonly familyScore: (child: number, parents: readonly number[]) => number;
}

export interface ScoredGraph {
  readonly parents: Parents;
  readonly score: number;
}

export function scored(information: FamilyScorer, parents: Parents): ScoredGraph {
  return { parents, score: sumOver(parents.length, (node) => information.familyScore(node, parents[node])) };
}

/** Gives the change of score by a move. Each node's changes are remembered until its parents change. */
function moveScorer(information: FamilyScorer): (parents: Parents, move: Move) => number {
  const known = new WeakMap<readonly number[], Map<number, number>>();
  const toggle = (own: readonly number[], child: number, node: number): number => {
    const changes = known.get(own) ?? new Map<number, number>();
    const key = child * information.size + node;
    const change =
      changes.get(key) ?? information.familyScore(child, toggled(own, node)) - information.familyScore(child, own);
    known.set(own, changes.set(key, change));
    return change;
  };
  return (parents, { kind, from, to }) =>
    toggle(parents[to], to, from) + (kind === 'reverse' ? toggle(parents[from], from, to) : 0);
}

/**
 * Takes the best move until none helps. Each restart shakes the best graph so far, by reversing and deleting a few
 * edges at random, and climbs again.
 */
export function searchGraph(
  information: FamilyScorer,
  start: Parents,
  constraints: Constraints,
  restarts: number,
  random: Random,
  report: Reporter,
): ScoredGraph & { iterations: number } {
  const changeBy = moveScorer(information);
  let iterations = 0;
  const climb = (from: Parents, run: number): ScoredGraph => {
    for (let parents = from; ; iterations++) {
      report('searching graphs', run, restarts + 1);
      const moves = legalMoves(parents, constraints);
      // Moves that differ only by rounding are equal, and the first of them wins.
      const changes = moves.map((move) => Math.round(1e7 * changeBy(parents, move)));
      const best = argMin(changes);
      if (!(changes[best] < -1)) return scored(information, parents);
      parents = applyMove(parents, moves[best]);
    }
  };
  let best = climb(start, 0);
  for (let run = 1; run <= restarts; run++) {
    let { parents } = best;
    // Around one node, since that is where a greedy start goes wrong: a collider's edges are only right together.
    const centre = random.integer(parents.length);
    const near = new Set(
      range(parents.length).filter(
        (node) => node === centre || parents[node].includes(centre) || parents[centre].includes(node),
      ),
    );
    for (let shakes = 2 + random.integer(8); shakes > 0; shakes--) {
      const moves = legalMoves(parents, constraints).filter(
        ({ kind, from, to }) => kind !== 'add' && (near.has(from) || near.has(to)),
      );
      if (moves.length > 0) parents = applyMove(parents, moves[random.integer(moves.length)]);
    }
    const rival = climb(parents, run);
    if (rival.score < best.score - 1e-6) best = rival;
  }
  return { ...best, iterations };
}

const GRAPHS_KEPT = 5;

/** Draws graphs with probability proportional to exp(−score). Entry (i, j) of `frequencies` is for the edge i → j. */
export function sampleGraphs(
  information: FamilyScorer,
  start: ScoredGraph,
  constraints: Constraints,
  steps: number,
  random: Random,
  report: Reporter,
): { frequencies: Matrix; best: ScoredGraph[] } {
  const { size } = information;
  const changeBy = moveScorer(information);
  const counts = new Float64Array(size * size);
  const visited = new Map([[start.parents.join(';'), start]]);
  let [{ parents }, moves] = [start, legalMoves(start.parents, constraints)];
  for (let step = 0; step < steps; step++) {
    if (step % 64 === 0) report('sampling graphs', step, steps);
    const move = moves.at(random.integer(moves.length));
    if (move) {
      const proposal = applyMove(parents, move);
      const movesThere = legalMoves(proposal, constraints);
      if (random.uniform() < (Math.exp(-changeBy(parents, move)) * moves.length) / movesThere.length) {
        [parents, moves] = [proposal, movesThere];
        visited.set(parents.join(';'), scored(information, parents));
      }
    }
    parents.forEach((own, to) => own.forEach((from) => counts[from * size + to]++));
  }
  return {
    frequencies: new Matrix(
      size,
      size,
      counts.map((total) => total / steps),
    ),
    best: [...visited.values()].sort((a, b) => a.score - b.score).slice(0, GRAPHS_KEPT),
  };
}
