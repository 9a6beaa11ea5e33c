// Planted problems' shared pieces, and the papers' measures of recovery.

import { solveAssignment } from '../../../bindings/solvers.js';
import { load, scope } from '../../../bindings/workspace.js';
import { range, sumOf, sumOver } from '../../../src/core/lists.js';
import { tabulate } from '../../../src/core/matrix.js';
import type { Matrix } from '../../../src/index.js';
import { multiply } from '../../../src/linalg/index.js';

export function columnsOf(matrix: Matrix): Float64Array[] {
  return range(matrix.cols).map((j) => matrix.column(j));
}

/** sources·mixingᵀ. */
export function mix(sources: Matrix, mixing: Matrix): Matrix {
  return multiply(
    sources,
    tabulate(mixing.cols, mixing.rows, (i, j) => mixing.get(j, i)),
  );
}

/** Yuan's inter-channel interference, for sources of unit variance. It is 0 for a scaled permutation. */
export function interference(unmixing: Matrix, mixing: Matrix): number {
  const gains = multiply(unmixing, mixing);
  return sumOver(gains.rows, (i) => {
    const squares = gains.row(i).map((gain) => gain ** 2);
    return sumOf(squares) / Math.max(...squares) - 1;
  });
}

export function centred(values: Float64Array): Float64Array {
  const mean = sumOf(values) / values.length;
  return values.map((value) => value - mean);
}

/** The size of Tucker's congruence of each truth with its estimate, under the best matching. */
export function congruences(truths: readonly Float64Array[], estimates: readonly Float64Array[]): number[] {
  const inner = (a: Float64Array, b: Float64Array): number => sumOver(a.length, (t) => a[t] * b[t]);
  const size = Math.max(truths.length, estimates.length);
  const costs = tabulate(size, size, (i, j) => {
    if (i >= estimates.length || j >= truths.length) return 0;
    return (
      -Math.abs(inner(estimates[i], truths[j])) /
      Math.sqrt(inner(estimates[i], estimates[i]) * inner(truths[j], truths[j]))
    );
  });
  const rowOf = scope(() => solveAssignment(load(costs)));
  return truths.map((_, j) => -costs.get(rowOf[j], j));
}
