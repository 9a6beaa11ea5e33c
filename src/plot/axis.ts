// Places numbers or categories along one side of a plot.

import { Random } from '../core/random.js';
import { linearScale, ticksOf } from './scale.js';
import { shorten } from './svg.js';

export interface Series {
  readonly name: string;
  readonly values: ArrayLike<number> | ArrayLike<string>;
}

export interface Axis {
  /** The pixel for a row. */
  readonly place: (row: number) => number;
  readonly ticks: readonly { readonly at: number; readonly label: string }[];
}

const MOST_CATEGORY_TICKS = 24;
const LONGEST_TICK = 18;

export function rowNumbers(rows: number): Series {
  return { name: 'row', values: Float64Array.from({ length: rows }, (_, i) => i + 1) };
}

/** The distinct values, in a natural order. */
export function levelsOf({ values }: Series): (number | string)[] {
  return [...new Set(Array.from<number | string>(values))].sort((a, b) =>
    typeof a === 'number' && typeof b === 'number'
      ? a - b
      : String(a).localeCompare(String(b), 'en', { numeric: true }),
  );
}

function numberAxis(values: ArrayLike<number>, from: number, to: number): Axis {
  const finite = Float64Array.from(values).filter(Number.isFinite).sort();
  const [low, high] = [finite.at(0) ?? 0, finite.at(-1) ?? 0];
  const margin = high / 25 - low / 25 || Math.abs(low) / 10 || 1;
  const scale = linearScale([low - margin, high + margin], [from, to]);
  return { place: (row) => scale(values[row]), ticks: ticksOf(scale, Math.abs(to - from), to > from ? 80 : 60) };
}

/** Rows are spread within their category's band, so that they do not hide each other. */
function categoryAxis(series: Series, from: number, to: number): Axis {
  const levels = levelsOf(series);
  const band = (to - from) / levels.length;
  const centres = new Map(levels.map((level, k) => [level, from + (k + 0.5) * band]));
  // Each direction has its own stream, or two category axes would put every row on a diagonal.
  const random = new Random(0, to > from ? 0 : 1);
  const spread = Float64Array.from({ length: series.values.length }, () => 0.6 * band * (random.uniform() - 0.5));
  const stride = Math.ceil(levels.length / MOST_CATEGORY_TICKS);
  return {
    place: (row) => (centres.get(series.values[row]) ?? from) + spread[row],
    ticks: Array.from(centres, ([level, at]) => ({ at, label: shorten(String(level), LONGEST_TICK) })).filter(
      (_, k) => k % stride === 0,
    ),
  };
}

export function makeAxis(series: Series, from: number, to: number): Axis {
  return typeof series.values[0] === 'string'
    ? categoryAxis(series, from, to)
    : numberAxis(series.values as ArrayLike<number>, from, to);
}
