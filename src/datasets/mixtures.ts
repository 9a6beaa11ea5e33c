// Seeded mixtures whose true sources are known.

import { multiply } from '../../bindings/products.js';
import { scaleRows } from '../../bindings/vector.js';
import { requireMemory, scope } from '../../bindings/workspace.js';
import { count, MercerError, shapeOf } from '../core/errors.js';
import { range, sumOver } from '../core/lists.js';
import { Matrix, resultMatrix, tabulate } from '../core/matrix.js';
import { either, listOf, oneOf, readOptions, type Rules, seedRule, wholeNumber } from '../core/options.js';
import { Random } from '../core/random.js';
import * as linalg from '../linalg/products.js';
import { randomOrthogonal } from '../numerics/orthogonal.js';
import { density, DENSITY_IDS, type DensityId } from './densities.js';

export interface Mixture {
  /** What would be recorded: sources·mixingᵀ, rows × channels. */
  readonly data: Matrix;
  /** The true sources, of unit variance, one in each column. */
  readonly sources: Matrix;
  /** Channels × sources, with a condition number between 1 and 2. */
  readonly mixing: Matrix;
}

export interface BenchmarkMixtureOptions {
  /** Default: 1000. */
  readonly rows?: number;
  /** The number of sources. Default: the length of `densities`, or 2. */
  readonly components?: number;
  /** One density for all sources, or one for each. Default: drawn from the 18, with replacement. */
  readonly densities?: DensityId | readonly DensityId[];
  /** Default: 0. */
  readonly seed?: number;
}

export interface SimulatedRecordingOptions {
  /** Samples, at 250 a second. Default: 2500. */
  readonly rows?: number;
  /** Default: 0. */
  readonly seed?: number;
}

/** Keeps generated data independent of an estimator's own draws from the same seed. */
const DATA_STREAM = -1;

const densityRule = { ...oneOf(DENSITY_IDS), expects: "a letter from 'a' to 'r'" };
const benchmarkRules: Rules<BenchmarkMixtureOptions> = {
  rows: wholeNumber(1),
  components: wholeNumber(1),
  densities: either(densityRule, listOf(densityRule)),
  seed: seedRule,
};
const recordingRules: Rules<SimulatedRecordingOptions> = { rows: wholeNumber(250), seed: seedRule };

function requireRoom(caller: string, rows: number, cols: number): void {
  requireMemory(4 * rows * cols + 8 * cols ** 2, `${caller} of ${shapeOf({ rows, cols })}`, 'Ask for fewer rows');
}

/** Mixes by U·diag(s)·V, with U and V uniformly random orthogonal matrices and s uniform on [1, 2]. */
function mix(sources: Matrix, random: Random): Mixture {
  const order = sources.cols;
  const mixing = scope(() => {
    const stretched = scaleRows(
      randomOrthogonal(order, random),
      range(order).map(() => 1 + random.uniform()),
    );
    return resultMatrix('mix', multiply(randomOrthogonal(order, random), stretched));
  });
  return { data: linalg.multiply(sources, mixing, { transposeB: true }), sources, mixing };
}

/**
 * One replicate of the benchmark of Bach and Jordan, "Kernel Independent Component Analysis", section 7.
 *
 * @example
 * const { data, mixing } = benchmarkMixture({ components: 4, rows: 1000, seed: 1 });
 * amariIndex(fastICA(data).unmixing, mixing);
 */
export function benchmarkMixture(
  options?: BenchmarkMixtureOptions,
): Mixture & { readonly densities: readonly DensityId[] } {
  const {
    rows = 1000,
    components: asked,
    densities: given,
    seed,
  } = readOptions('benchmarkMixture', options, benchmarkRules);
  const listed = typeof given === 'object' ? given : undefined;
  const components = asked ?? listed?.length ?? 2;
  if (listed !== undefined && listed.length !== components) {
    throw new MercerError(
      'invalid-option',
      `benchmarkMixture: densities lists ${String(listed.length)} for ${count(components, 'component')}. Give one for each, or one for all.`,
    );
  }
  requireRoom('benchmarkMixture', rows, components);
  const random = new Random(seed, DATA_STREAM);
  const densities = range(components).map((j) =>
    typeof given === 'string' ? given : (listed?.[j] ?? DENSITY_IDS[random.integer(DENSITY_IDS.length)]),
  );
  const shapes = densities.map(density);
  return {
    ...mix(
      tabulate(rows, components, (_, j) => shapes[j].draw(random)),
      random,
    ),
    densities,
  };
}

function standardize(signal: number[]): number[] {
  const mean = sumOver(signal.length, (t) => signal[t]) / signal.length;
  const deviation = Math.sqrt(sumOver(signal.length, (t) => (signal[t] - mean) ** 2) / signal.length);
  return signal.map((value) => (value - mean) / deviation);
}

/**
 * Four sensors that each pick up a slow pulse, a fast pulse, a hum and a sawtooth drift, at 250 samples a second.
 *
 * @example
 * const { data } = simulatedRecording();
 * const { sources } = separate(data);
 */
export function simulatedRecording(options?: SimulatedRecordingOptions): Mixture {
  const { rows = 2500, seed } = readOptions('simulatedRecording', options, recordingRules);
  requireRoom('simulatedRecording', rows, 4);
  const random = new Random(seed, DATA_STREAM);
  const pulse = (phase: number): number =>
    Math.exp(-(((phase - 0.3) / 0.02) ** 2)) + 0.2 * Math.exp(-(((phase - 0.6) / 0.06) ** 2));
  const waves = [
    { name: 'slow pulse', hertz: 1.3, shape: pulse },
    { name: 'fast pulse', hertz: 2.23, shape: pulse },
    { name: 'hum', hertz: 7.1, shape: (phase: number) => Math.sin(2 * Math.PI * phase) },
    { name: 'sawtooth', hertz: 0.47, shape: (phase: number) => phase },
  ];
  const signals = waves.map(({ hertz, shape }) => {
    const offset = random.uniform();
    return standardize(range(rows).map((t) => shape((offset + (hertz * t) / 250) % 1) + 0.01 * random.normal()));
  });
  return mix(
    Matrix.fromColumns(
      signals,
      waves.map(({ name }) => name),
    ),
    random,
  );
}
