// Directed acyclic graphs, as each node's parents, and the single-edge changes that keep them so.

import { range } from '../../core/lists.js';

export type Parents = readonly (readonly number[])[];

export interface Move {
  readonly kind: 'add' | 'delete' | 'reverse';
  readonly from: number;
  readonly to: number;
}

export interface Constraints {
  /** Whether `from` may join the other parents of `to`. */
  readonly mayJoin: (from: number, to: number, others: readonly number[]) => boolean;
  readonly isRequired: (from: number, to: number) => boolean;
}

/** Entry [node][other] is 1 if `other` is a proper ancestor of `node`. It also ends on a graph with a cycle. */
export function ancestry(parents: Parents): Uint8Array[] {
  return parents.map((own) => {
    const reached = new Uint8Array(parents.length);
    for (let pending = [...own], node = pending.pop(); node !== undefined; node = pending.pop()) {
      if (reached[node] === 0) pending.push(...parents[node]);
      reached[node] = 1;
    }
    return reached;
  });
}

export function legalMoves(parents: Parents, { mayJoin, isRequired }: Constraints): Move[] {
  const ancestors = ancestry(parents);
  const moves: Move[] = [];
  for (let from = 0; from < parents.length; from++) {
    parents.forEach((own, to) => {
      if (!own.includes(from)) {
        if (from !== to && ancestors[from][to] === 0 && mayJoin(from, to, own)) moves.push({ kind: 'add', from, to });
      } else if (!isRequired(from, to)) {
        moves.push({ kind: 'delete', from, to });
        const otherPath = own.some((parent) => ancestors[parent][from] === 1);
        if (!otherPath && mayJoin(to, from, parents[from])) moves.push({ kind: 'reverse', from, to });
      }
    });
  }
  return moves;
}

export function toggled(own: readonly number[], node: number): number[] {
  return own.includes(node) ? own.filter((parent) => parent !== node) : [...own, node].sort((a, b) => a - b);
}

/** Unchanged nodes keep their very arrays, which lets a search see what it must score again. */
export function applyMove(parents: Parents, { kind, from, to }: Move): Parents {
  return parents.map((own, node) =>
    node === to ? toggled(own, from) : node === from && kind === 'reverse' ? toggled(own, to) : own,
  );
}

/**
 * Gives the test of whether an edge points the same way in every graph with the same independences: those of the
 * v-structures, and what Meek's three rules force from them.
 */
export function compelledEdges(parents: Parents): (from: number, to: number) => boolean {
  const nodes = range(parents.length);
  const adjacent = (a: number, b: number): boolean => a === b || parents[a].includes(b) || parents[b].includes(a);
  const fixed = parents.map((own) => new Set(own.filter((from) => own.some((other) => !adjacent(from, other)))));
  const forced = (from: number, to: number): boolean => {
    const beside = [...fixed[to]].filter(
      (node) => adjacent(node, from) && !fixed[node].has(from) && !fixed[from].has(node),
    );
    return (
      [...fixed[from]].some((node) => !adjacent(node, to)) ||
      [...fixed[to]].some((node) => fixed[node].has(from)) ||
      beside.some((a) => beside.some((b) => !adjacent(a, b)))
    );
  };
  for (let changed = true; changed;) {
    const found = nodes.flatMap((to) =>
      parents[to].filter((from) => !fixed[to].has(from) && forced(from, to)).map((from) => [from, to]),
    );
    for (const [from, to] of found) fixed[to].add(from);
    changed = found.length > 0;
  }
  return (from, to) => fixed[to].has(from);
}
