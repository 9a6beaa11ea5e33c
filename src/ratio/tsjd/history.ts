// Labelled rows in time order, of which the last few stand for the present.

import type { Warning } from '../../core/diagnostics.js';
import { count, MercerError } from '../../core/errors.js';
import { readLabels, requireClasses } from '../../core/labels.js';
import { sumOf, sumOver } from '../../core/lists.js';
import { blankIdentifiers, readPaired, type Variables } from '../../core/variables.js';

export interface LabelledHistory {
  readonly table: Variables;
  readonly codes: Int32Array;
  readonly recent: number;
  readonly warnings: readonly Warning[];
}

export function readHistory(caller: string, X: unknown, y: unknown, given: number | undefined): LabelledHistory {
  const { table, warnings } = blankIdentifiers(readPaired(caller, { X })[0]);
  const { codes } = requireClasses(`${caller}: y`, readLabels(`${caller}: y`, y, table.rows, 'refused'));
  const recent = given ?? Math.ceil(table.rows / 10);
  if (recent < table.rows) return { table, codes, recent, warnings };
  throw new MercerError(
    'invalid-option',
    `${caller}: recent is ${String(recent)}, but X has ${count(table.rows, 'row')}, so none is old. Pass at most ${String(table.rows - 1)}.`,
  );
}

/** 1/2N for each of the N recent rows, after ratio/2n for each of the n old ones. */
export function halvedWeights(ratios: Float64Array, recent: number): Float64Array {
  const weights = new Float64Array(ratios.length + recent).fill(1 / (2 * recent));
  weights.set(ratios.map((ratio) => ratio / (2 * ratios.length)));
  return weights;
}

/** The paper's bound on |μ − 1|, with G = 10 and δ = 0.05. */
export function meanMargin(old: number): number {
  return 10 * Math.sqrt(Math.log(2 / 0.05) / (2 * old));
}

/**
 * From the ratio at every row. Where the old rows cover the recent ones, its mean over the old rows is 1, and its mean
 * square there is its mean over the recent rows.
 */
export function overlapWarnings(ratios: Float64Array, old: number): Warning[] {
  const mean = sumOf(ratios.subarray(0, old)) / old;
  const meanSquare = sumOver(old, (i) => ratios[i] ** 2) / old;
  const recentMean = sumOf(ratios.subarray(old)) / (ratios.length - old);
  if (Math.abs(mean - 1) <= Math.max(0.5, meanMargin(old)) && recentMean <= 10 * meanSquare) return [];
  const message =
    'Many recent rows resemble no old row, so the weights of the old rows say little. Consider learning from the recent rows alone.';
  return [{ code: 'poor-overlap', message }];
}
