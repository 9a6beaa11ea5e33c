// Turns a table of numbers and categories into points: numbers centred and scaled, categories one-hot.

import type { Block } from '../../bindings/block.js';
import { dot, shiftScale } from '../../bindings/vector.js';
import { requireMemory, scope, zeros } from '../../bindings/workspace.js';
import { count, describeValue, MercerError } from '../core/errors.js';
import { descendingOrder, sumOver } from '../core/lists.js';
import { requireFinite } from '../core/matrix.js';
import { describeVariable, type Label, type Variable, type Variables } from '../core/variables.js';
import { loadCentered } from './centering.js';

/** The rarest levels beyond this many share the row of zeros, like a level that was never seen. */
const MOST_LEVELS = 128;

/** Plain data, so that a model can hold it. Each array has an entry for each column. */
export interface Encoding {
  readonly names: readonly string[] | undefined;
  /** A number becomes (x − mean)·factor. */
  readonly mean: Float64Array;
  readonly factor: Float64Array;
  /** A category becomes one coordinate for each of these. `null` for a number. */
  readonly levels: readonly (readonly Label[] | null)[];
}

export function commonLevels({ values, levels = [] }: Variable): Label[] {
  const counts = new Float64Array(levels.length);
  for (const code of values) counts[code]++;
  return descendingOrder(counts)
    .slice(0, MOST_LEVELS)
    .sort((a, b) => a - b)
    .map((code) => levels[code]);
}

/** The mean and the standard deviation (divisor n), at any magnitude. */
export function momentsOf(values: Float64Array): { mean: number; deviation: number } {
  return scope(() => {
    const { signals, mean, units } = loadCentered({ data: values, rows: values.length, cols: 1 });
    return { mean: mean[0], deviation: units[0] * Math.sqrt(dot(signals, signals) / values.length) };
  });
}

/** `'unit'` gives numbers unit variance, `'centered'` only zero mean, and `'raw'` leaves them. Constant columns become 0 unless raw. */
export type Scaling = 'unit' | 'centered' | 'raw';

export function fitEncoding({ columns, names }: Variables, scaling: Scaling): Encoding {
  const moments = columns.map(({ values, levels }) => (levels || scaling === 'raw' ? undefined : momentsOf(values)));
  const factorOf = (deviation: number): number => (deviation < 1e-300 ? 0 : scaling === 'unit' ? 1 / deviation : 1);
  return {
    names,
    mean: Float64Array.from(moments, (found) => found?.mean ?? 0),
    factor: Float64Array.from(moments, (found) => (found ? factorOf(found.deviation) : 1)),
    levels: columns.map((column) => (column.levels ? commonLevels(column) : null)),
  };
}

/** The column that each coordinate comes from. */
export function coordinateOwners({ levels }: Encoding): number[] {
  return levels.flatMap((known, j) => known?.map(() => j) ?? [j]);
}

export function dimensionOf({ levels }: Encoding): number {
  return sumOver(levels.length, (j) => levels[j]?.length ?? 1);
}

/** For each row, the index of its label among `known`, or −1. Numbers count as labels here. */
export function codesAmong(known: readonly Label[], { values, levels }: Variable): Float64Array {
  // A file gives "true" and "3" as text, where a program may have fitted on true and 3.
  const positions = new Map<Label, number>([
    ...known.map((label, k) => [String(label), k] as const),
    ...known.map((label, k) => [label, k] as const),
  ]);
  return values.map(
    (value) => positions.get(levels?.[value] ?? value) ?? positions.get(String(levels?.[value] ?? value)) ?? -1,
  );
}

/** Coordinates × rows. */
export function encodePoints(encoding: Encoding, table: Variables): Block {
  const dimension = dimensionOf(encoding);
  requireMemory(
    dimension * table.rows,
    `${table.argument}, with ${count(dimension, 'coordinate')},`,
    'Use fewer rows or columns',
  );
  const points = zeros(dimension, table.rows);
  let next = 0;
  table.columns.forEach((column, j) => {
    const known = encoding.levels[j];
    if (known) {
      codesAmong(known, column).forEach((code, i) => code >= 0 && points.set(next + code, i, 1));
    } else if (column.levels) {
      throw new MercerError(
        'invalid-input',
        `${table.argument} has ${describeValue(column.levels[0])} in ${describeVariable(table, j)}. Pass numbers there, as in the fit.`,
      );
    } else {
      requireFinite(
        table.argument,
        shiftScale(points.row(next).write(column.values), -encoding.mean[j], encoding.factor[j]).view(),
      );
    }
    next += known?.length ?? 1;
  });
  return points;
}

export function pointsOf(table: Variables, scaling: Scaling): Block {
  return encodePoints(fitEncoding(table, scaling), table);
}

/** Each value's place among all, in (0, 1). Ties share the middle of their places. */
export function uniformScores(values: Float64Array): Float64Array {
  const sorted = values.slice().sort();
  const countBelow = (value: number, inclusive: boolean): number => {
    let [low, high] = [0, sorted.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (sorted[middle] < value || (inclusive && sorted[middle] === value)) low = middle + 1;
      else high = middle;
    }
    return low;
  };
  return values.map((value) => {
    const below = countBelow(value, false);
    return (below + (sorted[below + 1] === value ? countBelow(value, true) : below + 1)) / (2 * sorted.length);
  });
}

/**
 * The table with each number replaced by its rank, so that units, outliers and monotone changes do not matter.
 * `'normal'` spreads the ranks like a Gaussian, by Tukey's approximation of its quantiles.
 */
export function ranked(table: Variables, shape: 'uniform' | 'normal'): Variables {
  const columns = table.columns.map((column) => {
    if (column.levels) return column;
    const scores = uniformScores(column.values);
    return { values: shape === 'uniform' ? scores : scores.map((p) => 4.91 * (p ** 0.14 - (1 - p) ** 0.14)) };
  });
  return { ...table, columns };
}
