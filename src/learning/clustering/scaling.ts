// Puts columns of any units and kinds on one footing.

import { entryOfRank } from '../../../bindings/ranks.js';
import { extremes } from '../../../bindings/vector.js';
import { loadVector, scope } from '../../../bindings/workspace.js';
import type { Variables } from '../../core/variables.js';
import type { Space } from '../../models/clustering/space.js';
import { commonLevels } from '../../numerics/encoding.js';

/** The share of a column at each end that does not count towards its range. */
const TRIMMED = 0.01;
/** This share is left out instead if that narrows the range `WILD` times, so that a few wild values cannot flatten the rest. */
const TRIMMED_IF_WILD = 0.05;
const WILD = 10;
/** An even two-way category then has about the variance of a bell-shaped column, and cannot outweigh it. */
const CATEGORY_HEIGHT = 2 / 3;

interface Extent {
  readonly centre: number;
  readonly radius: number;
}

// Halving first cannot overflow.
const between = (low: number, high: number): Extent => ({ centre: low / 2 + high / 2, radius: high / 2 - low / 2 });

function extentOf(values: Float64Array, standardize: boolean, angular: boolean): Extent {
  return scope(() => {
    const row = loadVector(values);
    const { least, greatest } = extremes(row);
    const whole = between(least, greatest);
    if (angular && standardize) return { centre: least, radius: Math.min(Number.MAX_VALUE, 2 * whole.radius) };
    if (angular) return { centre: 0, radius: Math.max(-least, greatest) };
    if (!standardize) return whole;
    if (values.every((value) => value === least || value === greatest))
      return { ...whole, radius: Math.min(Number.MAX_VALUE, whole.radius * (Math.SQRT2 / CATEGORY_HEIGHT)) };
    const [inner, core] = [TRIMMED, TRIMMED_IF_WILD].map((share) => {
      const cut = Math.floor(share * values.length);
      return between(entryOfRank(row, cut), entryOfRank(row, values.length - 1 - cut));
    });
    if (core.radius > 0 && inner.radius > WILD * core.radius) return core;
    return inner.radius > 0 ? inner : whole;
  });
}

/**
 * Maps the bulk of each column to [−1, 1], or all of it to [0, 1] where angles count. Scaling by the range, unlike by
 * the deviation, does not shrink a column for having groups that lie far apart.
 *
 * @returns With `standardize` off, `unit` is the length in the space of one unit of the data.
 */
export function fitSpace(
  { columns, names }: Variables,
  standardize: boolean,
  angular: boolean,
): { space: Space; unit: number } {
  const extents = columns.map(({ values, levels }) => (levels ? undefined : extentOf(values, standardize, angular)));
  const inverse = (radius: number): number => (radius < 1e-300 ? 0 : 1 / radius);
  const unit = standardize ? 1 : inverse(extents.reduce((widest, extent) => Math.max(widest, extent?.radius ?? 1), 0));
  const factorOf = (extent: Extent | undefined): number => (extent ? inverse(extent.radius) : CATEGORY_HEIGHT);
  const encoding = {
    names,
    mean: Float64Array.from(extents, (extent) => (extent?.centre ?? 0) + 0),
    factor: Float64Array.from(extents, (extent) => (standardize ? factorOf(extent) : unit)),
    levels: columns.map((column) => (column.levels ? commonLevels(column) : null)),
  };
  return { space: { encoding, unitLength: angular }, unit };
}
