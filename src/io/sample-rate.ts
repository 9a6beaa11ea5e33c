import type { Signals } from './signals.js';
import type { Column } from './table.js';

const UNITS: readonly (readonly [RegExp, number])[] = [
  [/(^|[^a-z])(ms|msecs?|millis\w*)($|[^a-z])/i, 1e-3],
  [/(^|[^a-z])([uµμ]s|micros\w*)($|[^a-z])/i, 1e-6],
  [/(^|[^a-z])(ns|nanos\w*)($|[^a-z])/i, 1e-9],
  [/(^|[^a-z])(s|secs?|seconds)($|[^a-z])/i, 1],
];

/** From the first row to the last, in seconds. NaN if the column does not say. */
function duration(time: Column): number {
  if (time.kind === 'text') {
    const instant = (cell: string): number =>
      Date.parse(/^\d\d:/.test(cell) ? `1970-01-01T${cell}` : /^\d{4}-/.test(cell) ? cell : '');
    return (instant(time.values[time.values.length - 1]) - instant(time.values[0])) / 1000;
  }
  const span = time.values[time.values.length - 1] - time.values[0];
  // Without a unit, fractions are seconds. Whole numbers could be anything.
  const unit = UNITS.find(([pattern]) => pattern.test(time.name))?.[1] ?? (span < time.values.length - 1 ? 1 : NaN);
  return span * unit;
}

/** Rows a second: as stated by the file or an option, or else by the time column. */
export function sampleRateOf({ sampleRate, time, data, origin }: Signals): number | undefined {
  if (sampleRate !== undefined || time === undefined) return sampleRate;
  const steps = origin ? origin.kept[data.rows - 1] - origin.kept[0] : data.rows - 1;
  const rate = steps / duration(time);
  if (!(rate > 0 && rate < Infinity)) return undefined;
  // A clock printed with few digits misses a whole rate by a little.
  return Math.abs(Math.round(rate) / rate - 1) < 1e-3 ? Math.round(rate) : Number(rate.toPrecision(6));
}
