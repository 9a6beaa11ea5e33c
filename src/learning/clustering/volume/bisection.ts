// Any number of clusters from a method that finds two.

import { allocate, scope } from '../../../../bindings/workspace.js';
import type { Warning } from '../../../core/diagnostics.js';
import { argMin, range, sumOf } from '../../../core/lists.js';
import type { Partition } from '../partition.js';
import { operatorOf, restricted, sumsOf, type Symmetric } from './symmetric.js';

export interface Bisection {
  /** Their signs give the sides, 0 counting as positive. */
  readonly responses: Float64Array;
  readonly objective: number;
  readonly multiplier: number;
  readonly solver: string;
  readonly converged: boolean;
  readonly iterations: number;
  readonly warnings: readonly Warning[];
}

interface Split {
  readonly bisection: Bisection;
  readonly sides: readonly number[][];
  /** Shi and Malik's normalised cut; infinite if a side is empty. */
  readonly cut: number;
}

function split(whole: Symmetric, members: readonly number[], bisect: (w: Symmetric) => Bisection): Split {
  return scope(() => {
    const w = restricted(whole, members);
    const bisection = bisect(w);
    const negative = bisection.responses.map((response) => Number(response < 0));
    const sides = [0, 1].map((side) => members.filter((_, i) => negative[i] === side));
    const [degrees, across] = [sumsOf(w), operatorOf(w)(allocate(w.rows, 1).write(negative)).read()];
    const weight = sumOf(across.filter((_, i) => negative[i] === 0));
    const shares = [0, 1].map((side) => weight / sumOf(degrees.filter((_, i) => negative[i] === side)) || 0);
    return { bisection, sides, cut: sides.some(({ length }) => length === 0) ? Infinity : Math.min(2, sumOf(shares)) };
  });
}

/** Splits, until there are enough, the cluster that parts most cleanly. `first` is the split of all the rows. */
export function splitRepeatedly(
  w: Symmetric,
  clusters: number,
  bisect: (w: Symmetric) => Bisection,
): Partition & { readonly first: Bisection } {
  const root = split(w, range(w.rows), bisect);
  const [labels, made] = [new Int32Array(w.rows), [root.bisection]];
  const pending: (Split | undefined)[] = [root];
  while (pending.length < clusters) {
    const label = argMin(pending.map((candidate) => candidate?.cut ?? Infinity));
    const next = pending[label];
    if (next === undefined || next.cut === Infinity) break;
    if (next !== root) made.push(next.bisection);
    for (const member of next.sides[1]) labels[member] = pending.length;
    const isLast = pending.length + 1 === clusters;
    const [kept, added] = next.sides.map((members) =>
      isLast || members.length < 2 ? undefined : split(w, members, bisect),
    );
    pending[label] = kept;
    pending.push(added);
  }
  return {
    labels,
    clusters,
    first: root.bisection,
    converged: made.every(({ converged }) => converged),
    iterations: sumOf(made.map(({ iterations }) => iterations)),
    warnings: made.flatMap(({ warnings }) => warnings).slice(0, 1),
  };
}
