// Signals placed on evenly spaced knots. `assembly/kernel/knots.ts` explains the idea.

import type { Block } from './block.js';
import { kernels } from './memory.js';
import { extremes, scale, shiftScale } from './vector.js';
import { allocate, scope, zeros } from './workspace.js';

/** Samples in one call, which must be short for V8 to optimise it. */
const RUN = 8192;

export interface KnotSignal {
  /** Each sample's place among the knots. */
  readonly positions: Block;
  /** The knots that some sample touches, ascending. They are whole multiples of the spacing. */
  readonly knots: Block;
  /** L is the cubic B-spline, not Lagrange's weights. Signals that are used together must agree in this. */
  readonly spline?: boolean;
}

function inRuns(samples: number, run: (count: number, bytes: number) => void): void {
  for (let first = 0; first < samples; first += RUN) run(Math.min(RUN, samples - first), 8 * first);
}

/** Replaces a signal (one row) by its positions. */
export function placeOnKnots(signal: Block, spacing: number): KnotSignal {
  const { least, greatest } = extremes(scale(signal, 1 / spacing));
  const origin = Math.floor(least);
  const cells = Math.floor(greatest - origin) + 1;
  const knots = allocate(1, cells + 3);
  const count = scope(() => {
    const scratch = allocate(1, cells + 3);
    return kernels().placeOnKnots(
      signal.cols,
      shiftScale(signal, -origin, 1).address,
      cells,
      knots.address,
      scratch.address,
    );
  });
  return { positions: signal, knots: shiftScale(knots.columnRange(0, count), origin, spacing) };
}

/** Row 0 is Σ L(y), the samples' weight on each knot. Row 1 is its derivative when all move up by one spacing. */
export function knotMasses({ positions, knots, spline = false }: KnotSignal): Block {
  const masses = zeros(2, knots.cols);
  inRuns(positions.cols, (count, bytes) =>
    kernels().addKnotMasses(count, positions.address + bytes, masses.address, masses.rowAddress(1), spline),
  );
  return masses;
}

/** Σ L(y)·L(z)ᵀ. */
export function jointMasses(y: KnotSignal, z: KnotSignal): Block {
  const masses = zeros(y.knots.cols, z.knots.cols);
  inRuns(y.positions.cols, (count, bytes) =>
    kernels().addJointMasses(
      count,
      y.positions.address + bytes,
      z.positions.address + bytes,
      masses.address,
      masses.stride,
      y.spline ?? false,
    ),
  );
  return masses;
}

/** Adds the derivatives of a table's interpolant at each sample, for a step of one spacing in y and in z. */
export function addTableSlopes(table: Block, y: KnotSignal, z: KnotSignal, ySlopes: Block, zSlopes: Block): void {
  inRuns(y.positions.cols, (count, bytes) =>
    kernels().addTableSlopes(
      count,
      y.positions.address + bytes,
      z.positions.address + bytes,
      table.address,
      table.stride,
      ySlopes.address + bytes,
      zSlopes.address + bytes,
      y.spline ?? false,
    ),
  );
}
