// One permutation test of whether two samples differ: in a column, in the relation of two, or in any other way.

import type { Block } from '../../../bindings/block.js';
import { multiply, transpose } from '../../../bindings/products.js';
import { columnSums, multiplyEntries, scaleRows, stackRows } from '../../../bindings/vector.js';
import { allocate, loadVector, requireMemory, scope } from '../../../bindings/workspace.js';
import type { Reporter } from '../../core/diagnostics.js';
import { count } from '../../core/errors.js';
import { sumOver } from '../../core/lists.js';
import type { Random } from '../../core/random.js';
import type { Variables } from '../../core/variables.js';
import { spectrumOf } from '../../numerics/kernel/spectrum.js';
import { relabelling } from '../relabelling.js';
import { calibrate } from './calibration.js';
import {
  choosePairs,
  columnFeatures,
  groupRows,
  kernelFeatures,
  pairFeatures,
  prepareColumn,
  signalsOf,
  standardizeRows,
} from './features.js';

/** How the level is shared between one column, all columns a little, one pair, all pairs a little, and the kernels. */
const SHARES = { combined: [0.45, 0.1, 0.2, 0.1, 0.15], ulsif: [0, 0, 0, 0, 1], mmd: [0, 0, 0, 0, 1] };
/** The ridge of the relative ratio, as a share of the kernels' leading variance. */
const RIDGE = 0.02;

export type DriftMethod = keyof typeof SHARES;

export interface DriftRun {
  readonly method: DriftMethod;
  readonly permutations: number;
  readonly random: Random;
  readonly report: Reporter;
}

export interface DriftOutcome {
  readonly pValue: number;
  /** Each column's corrected p-value. */
  readonly columns: Float64Array;
  /** For each pair of signals that was tested. Two categories may have several. */
  readonly pairs: readonly { readonly columns: readonly [number, number]; readonly pValue: number }[];
}

/**
 * With α the share of one sample, RuLSIF's H is that of the pooled rows, so its Pearson divergence is the squared
 * difference of mean kernel values, whitened with a ridge. Weighing by the root of the variance instead gives MMD.
 */
function weighKernels(sums: Block, method: DriftMethod): Block {
  const { basis, values } = spectrumOf(sums);
  return scaleRows(
    basis,
    values.map((value) =>
      Math.sqrt(method === 'mmd' ? Math.sqrt(value / values[0]) : value / (value + RIDGE * values[0])),
    ),
  );
}

/** The squared sum of each feature over the smaller sample, features × (1 + permutations), with the data's own first. */
function squaredSums(features: Block, first: number, { permutations, random, report }: DriftRun): Block {
  const squares = allocate(features.rows, 1 + permutations);
  scope(() => {
    const { observed, open } = relabelling(features, first);
    const draw = open(random);
    for (let k = 0; k <= permutations; k++) {
      if (k % 64 === 0) report('permuting', k, permutations);
      transpose(k === 0 ? observed : draw(), squares.columnRange(k, 1));
    }
  });
  return multiplyEntries(squares, squares);
}

/** @param pooled Both samples, the `first` rows of the reference on top, with numbers as ranks in (0, 1). */
export function testDrift(caller: string, pooled: Variables, first: number, run: DriftRun): DriftOutcome {
  const { method, permutations, random } = run;
  const grouping = groupRows([first, pooled.rows - first], random);
  const width = pooled.columns.length;
  const most = sumOver(width, (j) => (pooled.columns[j].levels ? 48 : 8)) + Math.min(2200, 5 * width ** 2) + 100;
  requireMemory(
    4 * width * grouping.order.length + most * (3 * grouping.groups + 2 * permutations),
    `${caller} on ${count(pooled.rows, 'row')}`,
    'Use fewer rows, columns or permutations',
  );
  return scope(() => {
    const prepared = pooled.columns.map((column) => prepareColumn(column, grouping));
    const signals = signalsOf(prepared);
    const pairs = choosePairs(signals, random);
    const own = prepared.map((column) => columnFeatures(column, grouping));
    const parts = [
      ...own.map(({ sums }) => standardizeRows(sums)),
      standardizeRows(pairFeatures(signals, pairs, grouping)),
      weighKernels(kernelFeatures(signals, grouping, random), method),
    ];
    const squares = squaredSums(stackRows(parts), grouping.first, run);
    let next = 0;
    const squaresOf = parts.map(({ rows }) => squares.rowRange((next += rows) - rows, rows));
    const weighed = (power: number): Block =>
      stackRows(own.map(({ weights }, j) => multiply(loadVector(weights.map((w) => w ** power)), squaresOf[j])));
    const [byPair, byKernel] = squaresOf.slice(width);
    // Small changes of all columns can show only in their levels and spreads, so those count for more there.
    const statistics = [weighed(1), columnSums(weighed(3)), byPair, columnSums(byPair), columnSums(byKernel)];
    const { pValue, corrected } = calibrate(
      statistics.map((rows, f) => ({ statistics: rows, share: SHARES[method][f] })),
    );
    return {
      pValue,
      columns: corrected[0],
      pairs: pairs.map(([a, b], k) => ({ columns: [signals.owners[a], signals.owners[b]], pValue: corrected[2][k] })),
    };
  });
}
