import type { Block } from '../../bindings/block.js';
import { loadTransposed } from '../../bindings/products.js';
import { exactUnit, extremes, shiftScale, sum } from '../../bindings/vector.js';
import { MercerError } from '../core/errors.js';
import type { NumericTable } from '../core/input.js';

/** A column that varies by no more than a few roundings of its own values is constant. */
const ROUNDINGS = 4 * Number.EPSILON;

export interface Centered {
  /** One row for each column of the data: (x − mean)/unit. A constant column gives zeros. */
  readonly signals: Block;
  readonly mean: Float64Array;
  /** Powers of four that bring each column near 1, so that no sum of squares can overflow or underflow. */
  readonly units: Float64Array;
}

/** Brings data into the workspace, centred on the sample mean or on a known one. */
export function loadCentered(table: NumericTable, knownMean?: ArrayLike<number>): Centered {
  const signals = loadTransposed(table);
  const mean = new Float64Array(table.cols);
  const units = new Float64Array(table.cols).fill(1);
  for (let j = 0; j < table.cols; j++) {
    const signal = signals.row(j);
    const { least, greatest } = extremes(signal);
    // Subtracting a value within the range is exact for data far from 0, and the mean of what is left is accurate.
    mean[j] = knownMean?.[j] ?? least / 2 + greatest / 2;
    const reach = Math.max(greatest - mean[j], mean[j] - least);
    if (reach <= ROUNDINGS * Math.abs(mean[j])) {
      signal.fill(0);
      continue;
    }
    units[j] = exactUnit(reach);
    shiftScale(signal, -mean[j], 1 / units[j]);
    if (knownMean !== undefined) continue;
    const remainder = sum(signal) / table.rows;
    shiftScale(signal, -remainder, 1);
    mean[j] += remainder * units[j];
  }
  return { signals, mean, units };
}

export function rankZero(caller: string, table: NumericTable): MercerError {
  const cause = table.rows === 1 ? 'it has a single row' : `all its ${String(table.rows)} rows are the same`;
  return new MercerError(
    'degenerate-data',
    `${caller}: X has rank 0, because ${cause}. Pass rows that differ, one for each sample.`,
  );
}

/** Stops at the first difference, so it costs nothing on ordinary data. */
export function requireDistinctRows(caller: string, table: NumericTable): void {
  const { data, cols } = table;
  for (let i = cols; i < data.length; i++) if (data[i] !== data[i - cols]) return;
  throw rankZero(caller, table);
}
