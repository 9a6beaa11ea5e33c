// How much a mean wanders by chance, for noise that may be autocorrelated.

import type { Block } from '../../bindings/block.js';
import { clamp } from '../../bindings/entrywise.js';
import { addScaled, dot } from '../../bindings/vector.js';
import { clone, scope } from '../../bindings/workspace.js';

export interface Noise {
  readonly variance: number;
  /** At lag 1. */
  readonly correlation: number;
  /** The variance of a long mean, over what it would be for independent rows. */
  readonly inflation: number;
}

/** For series of variance near 1. It keeps the scores of noiseless steps finite, and above rounding. */
const LEAST_VARIANCE = 1e-8;
const MOST_LAGS = 40;

function autoregressive(variance: number, estimate: number, rows: number): Noise {
  const correlation = Math.max(0, Math.min(estimate, 1 - 1 / rows));
  return {
    variance: Math.max(variance, LEAST_VARIANCE),
    correlation,
    inflation: (1 + correlation) / (1 - correlation),
  };
}

export function differences(x: Block, lag: number): Block {
  return addScaled(clone(x.columnRange(lag, x.cols - lag)), -1, x.columnRange(0, x.cols - lag));
}

/** The mean square, with the few large entries that steps cause cut down. */
function trimmedSquare(x: Block): number {
  let square = dot(x, x) / x.cols;
  for (let round = 0; round < 2; round++) {
    clamp(x, -3 * Math.sqrt(square), 3 * Math.sqrt(square));
    square = dot(x, x) / x.cols;
  }
  return square;
}

/**
 * A first guess that steps hardly disturb, from differences at lags 1 and 2. It errs low, since a guess that is too
 * high would hide the changes for good. After Chakar, Lebarbier, Lévy-Leduc and Robin, "A Robust Approach for
 * Estimating Change-Points in the Mean of an AR(1) Process".
 */
export function noiseFromDifferences(x: Block): Noise {
  return scope(() => {
    const [near, far] = [1, 2].map((lag) => trimmedSquare(differences(x, lag)));
    const correlation = near > 0 ? Math.max(0, Math.min(0.9, far / near - 1 - 2 / Math.sqrt(x.cols))) : 0;
    return autoregressive(near / 2 / (1 - correlation), correlation, x.cols);
  });
}

/** From what is left once `fitted` means or slopes are taken out. */
export function noiseFromResiduals(residuals: Block, fitted: number): Noise {
  const rows = residuals.cols;
  const squares = dot(residuals, residuals);
  if (squares <= LEAST_VARIANCE * rows) return autoregressive(0, 0, rows);
  const at = (lag: number): number =>
    dot(residuals.columnRange(0, rows - lag), residuals.columnRange(lag, rows - lag)) / squares;
  const first = at(1);
  // Each fitted number takes about (1 + 3ρ)/rows from the correlation. A weak one may well be chance, so up to a
  // standard error is forgiven.
  const chance = (1 - Math.abs(first)) / Math.sqrt(rows);
  const noise = autoregressive(
    squares / Math.max(1, rows - fitted),
    first + (fitted * (1 + 3 * first)) / rows - chance,
    rows,
  );
  // Slow noise under quick noise has a longer memory than its first lag shows.
  let summed = 1;
  for (let lag = 1; lag <= Math.min(MOST_LAGS, rows / 10); lag++) {
    const correlation = lag === 1 ? first : at(lag);
    if (correlation < 2 / Math.sqrt(rows)) break;
    summed += 2 * correlation;
  }
  return { ...noise, inflation: Math.max(noise.inflation, summed) };
}
