import type { Block } from '../../../bindings/block.js';
import { clamp } from '../../../bindings/entrywise.js';
import { elementary, shiftScale } from '../../../bindings/vector.js';
import { allocate } from '../../../bindings/workspace.js';
import type { NumericTable } from '../../core/input.js';

/** What a robust fit made of each row that it was given. */
export interface RowWeights {
  /** From 1 for a row at the heart of the data to 0 for one that had no say. */
  readonly weights: Float64Array;
  /** The rows, counted from 0, whose weight is so low that they count as outliers. */
  readonly outliers: readonly number[];
}

/** A row with exp(power·ℓ), for ℓ ≤ 0. */
export function weightsFrom(logDensities: Block, power: number): Block {
  return elementary('exp', clamp(shiftScale(logDensities, 0, power, allocate(1, logDensities.cols)), -800, 0));
}

export function flagRows(weights: Float64Array, least: number): RowWeights {
  const outliers: number[] = [];
  for (let i = 0; i < weights.length; i++) if (weights[i] < least) outliers.push(i);
  return { weights, outliers: Object.freeze(outliers) };
}

/** The rows that are not outliers. */
export function inliersOf({ weights, outliers }: RowWeights): number[] {
  const kept: number[] = [];
  for (let i = 0, next = 0; i < weights.length; i++) {
    if (outliers[next] === i) next++;
    else kept.push(i);
  }
  return kept;
}

export function hasRowWeights(model: object): model is RowWeights {
  return 'weights' in model && 'outliers' in model;
}

/** The listed rows, which must ascend. */
export function takeRows(table: NumericTable, rows: readonly number[]): NumericTable {
  if (rows.length === table.rows) return table;
  const { cols } = table;
  const data = new Float64Array(rows.length * cols);
  for (let first = 0, end = 1; first < rows.length; first = end++) {
    while (rows[end] === rows[end - 1] + 1) end++;
    data.set(table.data.subarray(rows[first] * cols, (rows[end - 1] + 1) * cols), first * cols);
  }
  return { data, rows: rows.length, cols, names: table.names };
}
