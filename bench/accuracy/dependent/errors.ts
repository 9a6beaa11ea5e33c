// The measures of section 9.3 of Bach and Jordan, "Beyond Independent Components", in percent; and that of a subspace.

import { solveAssignment } from '../../../bindings/solvers.js';
import { allocate, load, scope } from '../../../bindings/workspace.js';
import { argMin, sumOf, sumOver } from '../../../src/core/lists.js';
import { type Matrix, tabulate } from '../../../src/core/matrix.js';
import type { LinearSeparation, TreeModel } from '../../../src/index.js';
import { multiply } from '../../../src/linalg/index.js';
import { orthonormalizeRows } from '../../../src/numerics/orthogonal.js';
import type { Pair } from '../../../src/separation/dependent/contrasts/contrast.js';
import { neighboursOf } from '../../../src/separation/dependent/tree/forest.js';
import type { Planted } from './generators.js';

function magnitudes(b: Matrix): number[][] {
  return b.toArray().map((row) => row.map(Math.abs));
}

/** The mixing of the true sources once each leaf is its residual on its neighbour. */
function mixingOfResiduals({ sources, mixing, edges }: Planted & { edges: Pair[] }): Matrix {
  const m = sources.cols;
  const covariance = (a: number, b: number): number =>
    sumOver(sources.rows, (i) => sources.get(i, a) * sources.get(i, b)) / sources.rows;
  const rebuild = tabulate(m, m, (u, k) => {
    const neighbours = neighboursOf(u, edges);
    if (neighbours.length > 1) return Number(u === k);
    const slope = covariance(u, neighbours[0]) / covariance(neighbours[0], neighbours[0]);
    return k === u
      ? Math.sqrt(covariance(u, u) - slope * covariance(u, neighbours[0]))
      : k === neighbours[0]
        ? slope
        : 0;
  });
  return multiply(mixing, rebuild);
}

/** e_W and e_T, for a tree of at least three sources. A model with no edges misses all. */
export function treeErrors(
  model: LinearSeparation & Partial<TreeModel>,
  truth: Planted & { edges: Pair[] },
): { unmixing: number; edges: number } {
  const b = magnitudes(multiply(model.unmixing, mixingOfResiduals(truth)));
  const m = b.length;
  const match = b.map((row) => argMin(row.map((entry) => -entry)));
  const found = (model.edges ?? []).map(({ from, to }) => [match[from], match[to]]);
  const missed = truth.edges.filter(([u, v]) => !found.some((edge) => edge.includes(u) && edge.includes(v)));
  return {
    unmixing: (100 * sumOver(m, (i) => sumOf(b[i]) / b[i][match[i]] - 1)) / (m * (m - 1)),
    edges: (100 * missed.length) / (m - 1),
  };
}

/** e_W and e_C. A model with no clusters has each source alone. */
export function clusterErrors(
  model: LinearSeparation & Partial<TreeModel>,
  { mixing, labels }: Planted & { labels: number[] },
): { unmixing: number; clusters: number } {
  const b = magnitudes(multiply(model.unmixing, mixing));
  const m = b.length;
  const cost = (i: number, place: number): number =>
    1 - sumOver(m, (j) => (labels[j] === labels[place] ? b[i][j] : 0)) / sumOf(b[i]);
  const estimates = scope(() => solveAssignment(allocate(m, m).fillWith(cost)));
  const together = (j: number, k: number): boolean =>
    model.clusters?.some((cluster) => cluster.includes(estimates[j]) && cluster.includes(estimates[k])) ?? false;
  const disagreements = sumOver(m, (j) => sumOver(j, (k) => Number(together(j, k) !== (labels[j] === labels[k]))));
  return {
    unmixing: (100 * sumOver(m, (j) => cost(estimates[j], j))) / m,
    clusters: (200 * disagreements) / (m * (m - 1)),
  };
}

/** The mean squared distance of an orthonormal basis of these m rows from the span of the first m axes. */
export function subspaceError(rows: Matrix): number {
  const inside = scope(() => orthonormalizeRows(load(rows)).columnRange(0, rows.rows).read());
  return 1 - sumOf(inside.map((entry) => entry ** 2)) / rows.rows;
}
