// Reads the samples of a neural ratio, and fits one encoding to all of them.

import { MercerError } from '../../core/errors.js';
import { isRecord } from '../../core/input.js';
import { range, sumOf } from '../../core/lists.js';
import { readSamples } from '../../core/samples.js';
import type { Label, Variable } from '../../core/variables.js';
import { mayHoldCategories, readColumn, readRows, type Rows, rowsOf } from '../../models/neural/rows.js';
import { type Encoding, fitEncoding } from '../../numerics/encoding.js';

const NAMES = ['numerator', 'denominator'] as const;

/** Numbers in matching columns stay where they are. `readSamples` copies anything else, or says what is wrong with it. */
export function readRatioRows(caller: string, samples: unknown): Rows[] {
  if (
    isRecord(samples) &&
    Object.keys(samples).every((key) => NAMES.some((name) => name === key)) &&
    !NAMES.some((name) => mayHoldCategories(samples[name]))
  ) {
    const [first, second] = NAMES.map((name) => readRows(`${caller}: ${name}`, samples[name]));
    const names = first.names ?? second.names;
    const match =
      first.columns.length === second.columns.length && (second.names?.every((name, j) => name === names?.[j]) ?? true);
    if (match && Math.min(first.rows, second.rows) >= 2)
      return [
        { ...first, names },
        { ...second, names },
      ];
  }
  return readSamples(caller, samples, NAMES).map(rowsOf);
}

/** Column j of all the tables, end to end, written over `values`. */
function pooledColumn(tables: readonly Rows[], j: number, values: Float64Array): Variable {
  const isCategory = tables[0].columns[j].levels !== undefined;
  const codes = new Map<Label, number>();
  let next = 0;
  for (const { rows, columns } of tables) {
    const own = readColumn(columns[j], 0, values.subarray(next, next + rows));
    const recode = (value: number): number => {
      const label = columns[j].levels?.[value] ?? value;
      return codes.get(label) ?? codes.set(label, codes.size).size - 1;
    };
    if (isCategory) own.set(own.map(recode));
    next += rows;
  }
  return { values, levels: isCategory ? [...codes.keys()] : undefined };
}

/** One encoding for all: a table that was standardised by itself would lose the differences that are looked for. */
export function fitPooledEncoding(tables: readonly Rows[], standardize: boolean): Encoding {
  const [{ argument, names, columns }] = tables;
  const buffer = new Float64Array(sumOf(tables.map(({ rows }) => rows)));
  const parts = range(columns.length).map((j) => {
    if (!standardize && !columns[j].levels) return { mean: [0], factor: [1], levels: [null] };
    const column = pooledColumn(tables, j, buffer);
    return fitEncoding({ argument, rows: column.values.length, columns: [column], names: undefined }, 'unit');
  });
  return {
    names,
    mean: Float64Array.from(parts, ({ mean }) => mean[0]),
    factor: Float64Array.from(parts, ({ factor }) => factor[0]),
    levels: parts.map(({ levels }) => levels[0]),
  };
}

/** All the pixels of a channel share a mean and a deviation, since a filter must find the same thing anywhere. */
export function shareAmongPixels(encoding: Encoding, channels: number): Encoding {
  const pixels = encoding.mean.length / channels;
  const shared = range(channels).map((channel) => {
    const own = range(pixels).map((pixel) => pixel * channels + channel);
    const origin = encoding.mean[channel];
    const mean = origin + sumOf(own.map((j) => (encoding.mean[j] - origin) / pixels));
    const spreads = own.map((j) => Math.hypot(encoding.factor[j] && 1 / encoding.factor[j], encoding.mean[j] - mean));
    const deviation = spreads.reduce((total, spread) => Math.hypot(total, spread), 0) / Math.sqrt(pixels);
    return { mean, factor: deviation < 1e-300 ? 0 : 1 / deviation };
  });
  return {
    ...encoding,
    mean: encoding.mean.map((_, j) => shared[j % channels].mean),
    factor: encoding.factor.map((_, j) => shared[j % channels].factor),
  };
}

/** Coordinates beyond f32 would otherwise be blamed on the learning rate. */
export function requireSingleRange(caller: string, coordinates: Float32Array): void {
  let total = 0;
  for (let i = 0; i < coordinates.length; i++) total += coordinates[i];
  if (!Number.isFinite(total))
    throw new MercerError(
      'invalid-input',
      `${caller}: some values are beyond the range of 32-bit floating point, in which networks work. Rescale them to be nearer 1.`,
    );
}
