// The units in which distances between rows are measured.

import type { Variable, Variables } from '../../core/variables.js';

import { codesAmong, commonLevels, type Encoding, momentsOf } from '../../numerics/encoding.js';
import { tamed } from '../../numerics/tamed.js';

/** A column that has never varied makes any departure by this share of its value as strange as one standard deviation. */
const CONSTANT_TOLERANCE = 1e-6;

/** By the normal rows, with gross values pulled in so that they do not hide themselves; failing that, by all rows. */
function unitsOf(normal: Variable, all: Variable, standardize: boolean): { mean: number; factor: number } {
  const { mean, deviation } = momentsOf(tamed(normal.values, 6));
  if (!standardize) return { mean, factor: 1 };
  const spread = deviation >= 1e-300 ? deviation : momentsOf(all.values).deviation;
  return { mean, factor: 1 / (spread >= 1e-300 ? spread : CONSTANT_TOLERANCE * Math.max(1, Math.abs(mean))) };
}

/**
 * A level of frequency p lies √(−2·ln p) out along its own coordinate, as a Gaussian value of that density would. So a
 * rare level is far from all others, and an unseen one farther.
 */
function surprises(column: Variable, levels: Encoding['levels'][number]): { listed: number[]; unlisted: number } {
  const counts = new Float64Array(1 + (levels?.length ?? 0));
  for (const code of codesAmong(levels ?? [], column)) counts[code + 1]++;
  const [unlisted, ...listed] = Array.from(counts, (seen) =>
    Math.sqrt(-2 * Math.log((seen + 0.25) / (column.values.length + 0.5))),
  );
  return { listed, unlisted };
}

/** @param all The normal rows and the inspected ones. */
export function outlierScaling(
  normal: Variables,
  all: Variables,
  standardize: boolean,
): { encoding: Encoding; weights: Float64Array } {
  const units = normal.columns.map((column, j) =>
    column.levels ? { mean: 0, factor: 1 } : unitsOf(column, all.columns[j], standardize),
  );
  const levels = normal.columns.map((column) => (column.levels ? commonLevels(column) : null));
  const parts = normal.columns.map((column, j) => (column.levels ? surprises(column, levels[j]) : undefined));
  return {
    encoding: {
      names: normal.names,
      mean: Float64Array.from(units, ({ mean }) => mean),
      factor: Float64Array.from(units, ({ factor }) => factor),
      levels,
    },
    weights: Float64Array.from([
      ...parts.flatMap((part) => part?.listed ?? [1]),
      ...parts.flatMap((part) => part?.unlisted ?? []),
    ]),
  };
}
