// Many permutation statistics, one level: the maximum within each family (Westfall and Young, "Resampling-Based Multiple
// Testing"), then a weighted least p-value across families. Entry 0 of every row is the data's own, and is treated like
// the permutations' entries, which is what makes the result exact.

import type { Block } from '../../../bindings/block.js';
import { clamp } from '../../../bindings/entrywise.js';
import { columnMinima } from '../../../bindings/neighbours.js';
import { sortRow } from '../../../bindings/ranks.js';
import { countAtLeast, elementary, scale } from '../../../bindings/vector.js';
import { allocate, loadVector, scope } from '../../../bindings/workspace.js';
import { descendingOrder, range } from '../../core/lists.js';
import { standardizeRows } from './features.js';

/** Equal statistics can differ in their last digits when the rows are added up in another order. */
const TIE = 1e-7;

export interface Family {
  /** Sums of squares, a row for each hypothesis. They are spoilt. */
  readonly statistics: Block;
  /** Its part of the level, relative to the other families'. */
  readonly share: number;
}

/** A cube root makes a sum of squares nearly normal, whatever its degrees of freedom. */
function toScores(statistics: Block): Block {
  return standardizeRows(elementary('exp', scale(elementary('log', clamp(statistics, 1e-12)), 1 / 3)));
}

/** For each entry, the share of entries that reach it. */
function tailShares(values: Block): Float64Array {
  const { sorted, order } = sortRow(values);
  const shares = new Float64Array(values.cols);
  for (let place = 0, first = 0; place < values.cols; place++) {
    while (sorted.get(0, first) < sorted.get(0, place) - TIE) first++;
    shares[order.get(0, place)] = 1 - first / values.cols;
  }
  return shares;
}

/** Steps down: each hypothesis meets the maximum over itself and all weaker ones, so that a strong one hides no other. */
function stepDown(scores: Block): { own: Float64Array; family: Float64Array } {
  const observed = range(scores.rows).map((k) => scores.get(k, 0));
  const order = descendingOrder(observed);
  const [pair, unused] = [allocate(2, scores.cols).fill(1e300), allocate(1, scores.cols)];
  const [negated, highest] = [pair.row(0), allocate(1, scores.cols)];
  const own = new Float64Array(scores.rows);
  for (const k of [...order].reverse()) {
    scale(pair.row(1).assign(scores.row(k)), -1);
    columnMinima(pair, negated, unused);
    own[k] = countAtLeast(scale(highest.assign(negated), -1), observed[k] - TIE) / scores.cols;
  }
  order.reduce((least, k) => (own[k] = Math.max(least, own[k])), 0);
  return { own, family: tailShares(highest) };
}

/** The p-value of all families together, and each hypothesis's own, corrected for all the others. */
export function calibrate(families: readonly Family[]): { pValue: number; corrected: Float64Array[] } {
  return scope(() => {
    const steps = families.map(({ statistics }) => stepDown(toScores(statistics)));
    const active = range(families.length).filter((f) => families[f].share > 0 && families[f].statistics.rows > 0);
    const evidence = loadVector(
      steps[0].family.map((_, draw) => Math.max(0, ...active.map((f) => families[f].share / steps[f].family[draw]))),
    );
    const pValueOf = (strength: number): number => countAtLeast(evidence, strength * (1 - TIE)) / evidence.cols;
    return {
      pValue: pValueOf(evidence.get(0, 0)),
      corrected: steps.map(({ own }, f) =>
        active.includes(f) ? own.map((p) => pValueOf(families[f].share / p)) : own,
      ),
    };
  });
}
