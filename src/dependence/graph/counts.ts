// The exact score of a graph of categories: BDeu, from Heckerman, Geiger and Chickering, "Learning Bayesian Networks".
// KGV sees each parent's effect separately, where counts also see what parents do together.

import { tally } from '../../../bindings/indexed.js';
import { addScaled } from '../../../bindings/vector.js';
import { clone, loadVector, scope, zeros } from '../../../bindings/workspace.js';
import { sumOver } from '../../core/lists.js';
import type { Variables } from '../../core/variables.js';
import { logGamma } from '../../numerics/gamma.js';
import type { FamilyScorer } from './search.js';

/** The imaginary rows of the prior, spread evenly over each table. */
const PRIOR_ROWS = 4;

/** Minus the log marginal likelihood of each family. Every column must be a category. Good within its scope. */
export function countScorer({ columns, rows }: Variables): FamilyScorer {
  const codes = columns.map(({ values }) => loadVector(values));
  const sizes = columns.map(({ levels }) => levels?.length ?? 1);
  const known = new Map<string, number>();
  const cellsOf = (set: readonly number[]): number => set.reduce((cells, j) => cells * sizes[j], 1);

  const countEvidence = (set: readonly number[]): number =>
    scope(() => {
      const cell = set.length === 0 ? zeros(1, rows) : clone(codes[set[0]]);
      for (let k = 1; k < set.length; k++) addScaled(cell, cellsOf(set.slice(0, k)), codes[set[k]]);
      const counts = tally(cell, cellsOf(set));
      const [seen, prior] = [counts.read().filter((count) => count > 0), PRIOR_ROWS / counts.cols];
      return sumOver(seen.length, (k) => logGamma(seen[k] + prior)) - seen.length * logGamma(prior);
    });
  const evidence = (variables: readonly number[]): number => {
    const set = [...variables].sort((a, b) => a - b);
    const value = known.get(set.join()) ?? countEvidence(set);
    known.set(set.join(), value);
    return value;
  };
  return {
    size: columns.length,
    familyScore(child, parents) {
      const cells = cellsOf([child, ...parents]);
      // A table with more cells than rows cannot be learnt. It scores worse than any that can, and worse as it grows.
      if (parents.length > 0 && cells > rows) return rows * Math.log(cells);
      return evidence(parents) - evidence([child, ...parents]);
    },
  };
}
