// Grid search over two rows of V within their own span, with the best forest found again at every trial (figure 4).

import type { Block } from '../../../../bindings/block.js';
import { multiply } from '../../../../bindings/products.js';
import { dot, gatherRows } from '../../../../bindings/vector.js';
import { allocate, scope } from '../../../../bindings/workspace.js';
import { range } from '../../../core/lists.js';
import { orthonormalizeRows } from '../../../numerics/orthogonal.js';
import type { Pair } from '../contrasts/contrast.js';
import { bestForest } from './forest.js';
import { affinity, assess, type TreeProblem } from './objective.js';

/** Directions in half a turn. */
export const GRID = 16;
/** Two rows at an angle with a smaller sine are not tried. */
const LEAST_SINE = 0.05;

/** Moves rows i and j to the best pair of directions, keeps `weights` up to date, and gives the fall of G. */
function searchPlane(problem: TreeProblem, v: Block, weights: Float64Array, [i, j]: Pair): number {
  const { contrast, orthogonal, edgePenalty } = problem;
  const m = v.rows;
  const rest = range(m).filter((u) => u !== i && u !== j);
  const fixed = rest.map((u) => contrast.source(v.row(u)));
  const base = contrast.baseWith(fixed);
  const plane = orthonormalizeRows(gatherRows(v, [i, j]));
  const angleOf = (u: number): number => Math.atan2(dot(v.row(u), plane.row(1)), dot(v.row(u), plane.row(0)));
  // The first two directions are the rows as they are.
  const turns = range(GRID).filter((k) => k > 0 && !(orthogonal && k === GRID / 2));
  const angles = [angleOf(i), angleOf(j), ...turns.map((k) => angleOf(i) + (k * Math.PI) / GRID)];
  const rows = multiply(
    allocate(angles.length, 2).fillWith((k, axis) => (axis === 0 ? Math.cos : Math.sin)(angles[k])),
    plane,
  );
  const correlations = multiply(rows, v.T);
  const sources = angles.map((_, k) => contrast.source(rows.row(k)));
  const affinities = sources.map((source, k) =>
    rest.map((u, r) => affinity(problem, fixed[r], source, correlations.get(k, u))),
  );

  const setWeight = (a: number, b: number, value: number): void => {
    weights[a * m + b] = weights[b * m + a] = value - edgePenalty(a, b);
  };
  const valueAt = ([a, b]: Pair): number => {
    rest.forEach((u, r) => {
      setWeight(i, u, affinities[a][r]);
      setWeight(j, u, affinities[b][r]);
    });
    const gap = angles[b] - angles[a];
    setWeight(i, j, affinity(problem, sources[a], sources[b], Math.cos(gap)));
    const volume = contrast.hasDeterminant ? Math.log(Math.abs(Math.sin(gap))) : 0;
    return base.plus([sources[a], sources[b]]) - volume - bestForest(m, weights, problem).score;
  };

  let best: Pair = [0, 1];
  const before = valueAt(best);
  let least = before;
  for (let b = 2; b < angles.length; b++) {
    for (let a = 0; a < b; a++) {
      if (Math.abs(Math.sin(angles[b] - angles[a])) < (orthogonal ? 1 - 1e-9 : LEAST_SINE)) continue;
      const trial: Pair = a === 1 ? [b, a] : [a, b];
      const value = valueAt(trial);
      if (value < least - problem.tolerance) [best, least] = [trial, value];
    }
  }
  valueAt(best);
  v.row(i).assign(rows.row(best[0]));
  v.row(j).assign(rows.row(best[1]));
  return before - least;
}

/** One sweep over all pairs of rows, in place. Gives the fall of G. */
export function sweep(problem: TreeProblem, v: Block, onPair?: (done: number, pairs: number) => void): number {
  const weights = scope(() => assess(problem, v).weights);
  const free = range(v.rows).slice(problem.frozen);
  const pairs = free.flatMap((i) => free.filter((j) => j > i).map((j): Pair => [i, j]));
  return pairs.reduce((fall, pair, done) => {
    onPair?.(done, pairs.length);
    return fall + scope(() => searchPlane(problem, v, weights, pair));
  }, 0);
}
