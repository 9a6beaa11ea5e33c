import type { Block } from '../../../bindings/block.js';
import { clamp } from '../../../bindings/entrywise.js';
import { elementary, shiftScale } from '../../../bindings/vector.js';
import { allocate } from '../../../bindings/workspace.js';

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
