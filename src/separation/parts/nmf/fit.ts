// What both factorisations do around their solvers: loading the data, keeping the best start, and describing the parts.

import type { Block } from '../../../../bindings/block.js';
import { clamp } from '../../../../bindings/entrywise.js';
import { multiplyByOwnTranspose } from '../../../../bindings/products.js';
import { addScaled, columnSums, dot, elementary, normalizeMagnitude, rowSums } from '../../../../bindings/vector.js';
import { clone, identity, requireMemory, scope } from '../../../../bindings/workspace.js';
import { type Diagnostics, makeDiagnostics, notConverged, reporter, type Warning } from '../../../core/diagnostics.js';
import { count, MercerError, shapeOf } from '../../../core/errors.js';
import { type NumericTable, readTable } from '../../../core/input.js';
import { sumOver } from '../../../core/lists.js';
import { requireFinite } from '../../../core/matrix.js';
import { degreeOf, type Divergence, isEuclidean } from '../../../models/factorization/divergence.js';
import { type Factorization, loadFor } from '../../../models/factorization/index.js';
import type { Entries } from '../../../models/factorization/input.js';
import type { Run, Schedule } from '../../../models/factorization/iterate.js';
import { type Observations, sizeOf } from '../../../models/factorization/observations.js';
import { normalizeRows } from '../../../numerics/orthogonal.js';
import type { FactorizationOptions } from './options.js';

/** Yuan's measures of how local the parts are. */
export interface PartMeasures {
  /** The mean entropy of the parts, each scaled to sum 1. It is log k for a part that is flat on k columns. */
  readonly entropy: number;
  /** ‖P·Pᵀ − I‖ for parts of unit length. It is 0 if no two overlap. */
  readonly overlap: number;
  /** Hoyer's sparseness, on average: 0 for a flat part, and 1 for a single column. */
  readonly sparseness: number;
}

export interface NMFModel extends Factorization, PartMeasures {
  /** The divergence of the fit from the data, with any penalty. */
  readonly loss: number;
  /** The loss after each iteration of the best start. */
  readonly losses: Float64Array;
}

export function readStart(caller: string, { start }: FactorizationOptions): NumericTable | undefined {
  return typeof start === 'object' ? readTable(`${caller}: start`, start) : undefined;
}

/** @param copies How many times over the solver holds the data. */
export function requireRoom(
  caller: string,
  entries: Entries,
  divergence: Divergence,
  rank: number,
  copies: number,
): void {
  const { rows, cols } = entries.values;
  requireMemory(
    copies * sizeOf(entries, isEuclidean(divergence)) + 10 * (rank + 2) * (rows + cols),
    `${caller} on ${shapeOf(entries.values)}`,
    'Fit on a sample of the rows and transform the rest',
  );
}

export function loadForFit(caller: string, entries: Entries, divergence: Divergence): Observations {
  const data = loadFor(caller, entries, divergence);
  const { mask } = data;
  const unseen = mask ? scope(() => columnSums(mask).view().indexOf(0)) : -1;
  if (unseen >= 0) {
    throw new MercerError(
      'degenerate-data',
      `${caller}: every entry of column ${String(unseen)} (counted from 0) is missing. Leave that column out.`,
    );
  }
  if (data.unit > 0) return data;
  throw new MercerError(
    'degenerate-data',
    `${caller}: X has rank 0, because all its entries are 0. Pass some positive entries.`,
  );
}

export function scheduleFor(
  options: FactorizationOptions,
  defaults: Pick<Schedule, 'maxIterations' | 'tolerance'>,
  run: number,
): Schedule {
  const { maxIterations = defaults.maxIterations, tolerance = defaults.tolerance, accelerate = true } = options;
  const report = reporter(options);
  return {
    maxIterations,
    tolerance,
    accelerate,
    onIteration: (done) => report(`factorising, start ${String(run + 1)}`, done, maxIterations),
  };
}

export function measureParts(parts: Block): PartMeasures {
  return scope(() => {
    const unit = clone(parts);
    normalizeMagnitude(unit);
    normalizeRows(unit);
    const [sums, root] = [rowSums(unit), Math.sqrt(parts.cols)];
    const logs = elementary('log', clamp(clone(unit), 1e-300));
    const meanOver = (term: (k: number) => number): number =>
      sumOver(parts.rows, (k) => (sums[k] > 0 ? term(k) : 0)) / parts.rows;
    const excess = addScaled(multiplyByOwnTranspose(unit), -1, identity(parts.rows));
    return {
      entropy: meanOver((k) => Math.log(sums[k]) - dot(unit.row(k), logs.row(k)) / sums[k]),
      overlap: Math.sqrt(dot(excess, excess)),
      sparseness: parts.cols === 1 ? 1 : meanOver((k) => (root - sums[k]) / (root - 1)),
    };
  });
}

/** Below this share of the largest, a component adds nothing to the fit. */
const UNUSED_SHARE = 1e-4;

/** The losses in the data's units, and the diagnostics. `sizes` holds the norm of each component's share of the fit. */
export function describeRun(
  caller: string,
  { converged, losses, value }: Run,
  { unit }: Observations,
  divergence: Divergence,
  sizes: readonly number[],
): { loss: number; losses: Float64Array; diagnostics: Diagnostics } {
  const factor = unit ** degreeOf(divergence);
  const inUnits = requireFinite(
    caller,
    Float64Array.from([...losses, value], (loss) => Math.max(0, loss) * factor),
  );
  const unused = sizes.filter((size) => !(size > UNUSED_SHARE * Math.max(...sizes))).length;
  const warnings: Warning[] = converged ? [] : [notConverged(caller, losses.length)];
  if (unused > 0) {
    const message = `The fit has no use for ${String(unused)} of its ${count(sizes.length, 'part')}. The data may have a lower rank: ask for fewer components, or lower any regularization.`;
    warnings.push({ code: 'unused-parts', message });
  }
  return {
    loss: inUnits[losses.length],
    losses: inUnits.slice(0, -1),
    diagnostics: makeDiagnostics(converged, losses.length, warnings),
  };
}

/** The length of each row. */
export function rowLengths(block: Block): number[] {
  return Array.from({ length: block.rows }, (_, k) => Math.sqrt(dot(block.row(k), block.row(k))));
}
