// The semidefinite programme of hard labels, by alternating directions. With G = γQ, and M standing for yyᵀ:
//
//   minimise τ − η + 2C·Σ max(0, 1 − wᵢ)
//   subject to M ⪰ 0, diag M = 1, 1ᵀM1 ≤ β² and Z = [G∘M − ηI, w; wᵀ, τ] ⪰ 0.
//
// It is equation 2.14 of Niu's thesis with the bound on 1ᵀM1 added, without which M = 11ᵀ is optimal.

import type { Block } from '../../../../bindings/block.js';
import { divideEntries } from '../../../../bindings/entrywise.js';
import { symmetricEigen } from '../../../../bindings/factorizations.js';
import { multiplyByOwnTranspose } from '../../../../bindings/products.js';
import { addScaled, dot, multiplyEntries, scale, scaleRows, shiftScale, sum } from '../../../../bindings/vector.js';
import { allocate, clone, identity, scope, zeros } from '../../../../bindings/workspace.js';
import { sumOver } from '../../../core/lists.js';

/** The penalties are rebalanced this often, up to this round. */
const REBALANCE_EVERY = 20;
const LAST_REBALANCE = 1000;

export interface Programme {
  readonly q: Block;
  readonly gamma: number;
  readonly cost: number;
  /** β. */
  readonly balance: number;
  readonly tolerance: number;
  readonly maxIterations: number | undefined;
  readonly onIteration: (done: number, most: number) => void;
}

export interface Relaxation {
  /** M = factorᵀ·factor. */
  readonly factor: Block;
  readonly objective: number;
  /** η. */
  readonly multiplier: number;
  readonly converged: boolean;
  readonly iterations: number;
}

/** A matrix that must be semidefinite, its copy that is, and their scaled multiplier. */
interface Cone {
  readonly free: Block;
  readonly copy: Block;
  readonly dual: Block;
  penalty: number;
}

const norm = (x: Block): number => Math.sqrt(dot(x, x));
const corner = (z: Block): Block => z.rowRange(0, z.rows - 1).columnRange(0, z.cols - 1);

function cone(start: Block, penalty: number): Cone {
  return { free: allocate(start.rows, start.rows), copy: start, dual: zeros(start.rows, start.rows), penalty };
}

function setDiagonal(x: Block, entry: (i: number) => number): Block {
  for (let i = 0; i < x.rows; i++) x.set(i, i, entry(i));
  return x;
}

/** F with FᵀF the nearest semidefinite matrix to A. */
function positivePart(a: Block): Block {
  const { values, vectors } = symmetricEigen(a);
  const kept = Math.max(1, values.filter((value) => value > 0).length);
  return scaleRows(
    vectors.rowRange(a.rows - kept, kept),
    values.slice(-kept).map((value) => Math.sqrt(Math.max(0, value))),
  );
}

/** Minimises over M, η, w and τ, each in closed form. */
function updateFree(
  g: Block,
  m: Cone,
  z: Cone,
  { cost, balance }: Programme,
): { objective: number; multiplier: number } {
  const n = g.rows;
  const [a, b] = [m, z].map(({ copy, dual }) => addScaled(clone(copy), -1, dual));
  const ratio = m.penalty / z.penalty;
  const inverses = divideEntries(allocate(n, n).fill(1), shiftScale(multiplyEntries(clone(g), g), ratio, 1));
  setDiagonal(inverses, () => 0);
  multiplyEntries(addScaled(multiplyEntries(g, corner(b), m.free), ratio, a), inverses);
  setDiagonal(m.free, () => 1);
  addScaled(m.free, -Math.max(0, (sum(m.free) - balance ** 2) / sum(inverses)), inverses);

  const eta = (sumOver(n, (i) => g.get(i, i) - b.get(i, i)) + 1 / z.penalty) / n;
  setDiagonal(multiplyEntries(g, m.free, corner(z.free)), (i) => g.get(i, i) - eta);
  z.free.set(n, n, b.get(n, n) - 1 / z.penalty);
  const hinge = sumOver(n, (i) => {
    const w = Math.max(b.get(i, n), Math.min(1, b.get(i, n) + cost / z.penalty));
    z.free.set(i, n, w);
    z.free.set(n, i, w);
    return Math.max(0, 1 - w);
  });
  return { objective: z.free.get(n, n) - eta + 2 * cost * hinge, multiplier: eta };
}

/** Projects the copy and updates the multiplier. Gives the relative gap that is left, and how far the copy moved. */
function project({ free, copy, dual }: Cone): { gap: number; moved: number } {
  const before = clone(copy);
  multiplyByOwnTranspose(positivePart(addScaled(dual, 1, free)).T, { into: copy });
  addScaled(dual, -1, copy);
  return { gap: norm(addScaled(clone(free), -1, copy)) / norm(free), moved: norm(addScaled(before, -1, copy)) };
}

export function solveByAdmm(programme: Programme): Relaxation {
  const { q, gamma, tolerance, maxIterations = 3000, onIteration } = programme;
  const [n, g] = [q.rows, scale(clone(q), gamma)];
  const m = cone(identity(n), gamma / n ** 2);
  const z = cone(scale(identity(n + 1), Math.sqrt(n)), 1 / (n * Math.max(1, Math.sqrt(gamma))));
  for (let iterations = 1; ; iterations++) {
    const state = scope(() => {
      const point = updateFree(g, m, z, programme);
      const moves = [project(m), project(z)];
      const coupled = (z.penalty / m.penalty) * norm(multiplyEntries(clone(g), corner(z.dual)));
      const drifts = [moves[0].moved / Math.max(norm(m.dual), coupled), moves[1].moved / norm(z.dual)];
      if (iterations % REBALANCE_EVERY === 0 && iterations <= LAST_REBALANCE) {
        [m, z].forEach((part, k) => {
          const change = 2 ** (Number(moves[k].gap > 5 * drifts[k]) - Number(drifts[k] > 5 * moves[k].gap));
          part.penalty *= change;
          scale(part.dual, 1 / change);
        });
      }
      return { ...point, converged: Math.max(moves[0].gap, moves[1].gap, ...drifts) < tolerance };
    });
    if (state.converged || iterations >= maxIterations) return { ...state, factor: positivePart(m.copy), iterations };
    onIteration(iterations, maxIterations);
  }
}
