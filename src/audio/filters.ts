import { loadTransposed, readTransposed } from '../../bindings/products.js';
import { requireMemory, scope } from '../../bindings/workspace.js';
import { MercerError, shapeOf } from '../core/errors.js';
import { type MatrixInput, readTable } from '../core/input.js';
import { Matrix, requireFinite } from '../core/matrix.js';
import { positiveNumber, readOptions, type Rules, wholeNumber } from '../core/options.js';
import { type Band, filterMemory, filterZeroPhase } from '../numerics/butterworth.js';

interface SharedOptions {
  /** Rows a second. */
  readonly sampleRate: number;
  /** Poles at each edge, in each of the two directions. The gain falls by 12 dB an octave for each. Default: 4. */
  readonly order?: number;
}

export interface FilterOptions extends SharedOptions {
  /** The frequency, in Hz, whose amplitude is halved. */
  readonly cutoff: number;
}

export interface BandPassOptions extends SharedOptions {
  /** The lower frequency, in Hz, whose amplitude is halved. */
  readonly low: number;
  /** The upper one. */
  readonly high: number;
}

const DEFAULT_ORDER = 4;
/** In cycles a sample. Nearer than this to 0 or to 1/2, the rounding of a section's coefficients moves its poles. */
const NEAREST_EDGE = 1e-7;

const sharedRules: Rules<SharedOptions> = { sampleRate: positiveNumber(), order: wholeNumber(1, 16) };
export const filterRules: Rules<FilterOptions> = { cutoff: positiveNumber(), ...sharedRules };
export const bandPassRules: Rules<BandPassOptions> = { low: positiveNumber(), high: positiveNumber(), ...sharedRules };

function cyclesPerSample(caller: string, name: string, hertz?: number, sampleRate?: number): number {
  if (sampleRate === undefined)
    throw new MercerError('invalid-option', `${caller} needs the option sampleRate, in rows a second.`);
  if (hertz === undefined) throw new MercerError('invalid-option', `${caller} needs the option ${name}, in Hz.`);
  const cycles = hertz / sampleRate;
  if (cycles >= NEAREST_EDGE && cycles <= 0.5 - NEAREST_EDGE) return cycles;
  const cure =
    cycles < NEAREST_EDGE
      ? 'Raise it to a ten-millionth of the rate, or keep fewer rows a second.'
      : `Keep it below half the rate, ${String(sampleRate / 2)} Hz.`;
  throw new MercerError(
    'invalid-option',
    `${caller}: ${name} is ${String(hertz)} Hz, and sampleRate is ${String(sampleRate)}. ${cure}`,
  );
}

function filtered(caller: string, X: MatrixInput, band: Band, order = DEFAULT_ORDER): Matrix {
  const table = readTable(`${caller}: X`, X);
  const { rows, cols, names } = table;
  requireMemory(
    2 * rows * cols + filterMemory(rows),
    `${caller} on ${shapeOf(table)}`,
    'Filter fewer columns at a time',
  );
  const data = scope(() => readTransposed(filterZeroPhase(loadTransposed(table), band, order)));
  return new Matrix(rows, cols, requireFinite(caller, data), names);
}

/**
 * Takes offsets and slow drift out of each column. It is a Butterworth filter run in both directions, so nothing is
 * delayed.
 *
 * @example
 * const steady = highPass(recording, { cutoff: 1, sampleRate: 250 });
 */
export function highPass(X: MatrixInput, options: FilterOptions): Matrix {
  const { cutoff, sampleRate, order } = readOptions('highPass', options, filterRules);
  return filtered('highPass', X, { low: cyclesPerSample('highPass', 'cutoff', cutoff, sampleRate) }, order);
}

/**
 * Smooths each column. It is a Butterworth filter run in both directions, so nothing is delayed.
 *
 * @example
 * const smooth = lowPass(recording, { cutoff: 40, sampleRate: 250 });
 */
export function lowPass(X: MatrixInput, options: FilterOptions): Matrix {
  const { cutoff, sampleRate, order } = readOptions('lowPass', options, filterRules);
  return filtered('lowPass', X, { high: cyclesPerSample('lowPass', 'cutoff', cutoff, sampleRate) }, order);
}

/**
 * Keeps one band of each column. It is a Butterworth filter run in both directions, so nothing is delayed.
 *
 * @example
 * const alpha = bandPass(recording, { low: 8, high: 13, sampleRate: 250 });
 */
export function bandPass(X: MatrixInput, options: BandPassOptions): Matrix {
  const chosen = readOptions('bandPass', options, bandPassRules);
  const [low, high] = (['low', 'high'] as const).map((name) =>
    cyclesPerSample('bandPass', name, chosen[name], chosen.sampleRate),
  );
  if (low >= high)
    throw new MercerError(
      'invalid-option',
      `bandPass: low is ${String(chosen.low)} Hz and high is ${String(chosen.high)} Hz. Make low the smaller.`,
    );
  return filtered('bandPass', X, { low, high }, chosen.order);
}
