// The features of Yamada, "Kernel Methods and Frequency Domain Independent Component Analysis for Robust Speaker
// Identification", section 2.2, for a whole sound and for a live one.

import type { Block } from '../../bindings/block.js';
import { readTransposed } from '../../bindings/products.js';
import { centerRows } from '../../bindings/vector.js';
import { allocate, loadVector, requireMemory, scope } from '../../bindings/workspace.js';
import { MercerError } from '../core/errors.js';
import { range } from '../core/lists.js';
import { Matrix, requireFinite } from '../core/matrix.js';
import { flag, readOptions, type Rules, wholeNumber } from '../core/options.js';
import {
  cepstraOf,
  type CepstrumSettings,
  DIFFERENCE_REACH,
  featureCount,
  frameCount,
  levelEnergy,
  makeAnalyser,
  MOST_FILTERS,
  wholeCepstra,
  withDifferences,
} from '../numerics/audio/cepstra.js';
import {
  joined,
  missingOption,
  monoOf,
  type RateOption,
  readChunk,
  readSound,
  sampleRateRule,
  type SoundInput,
} from '../numerics/audio/sound.js';

export interface CepstrumOptions extends RateOption {
  /** How many cepstra, from the first. Default: 12, and 20 for speakers. */
  readonly coefficients?: number;
  /** Triangular filters, evenly spaced in mels. They must outnumber the cepstra. Default: 24. */
  readonly filters?: number;
  /** 0, 1 or 2 orders of differences over time. Default: 1. */
  readonly differences?: number;
  /** Subtracts each cepstrum's mean, and with it the colour of the microphone. Default: true, but false for speakers. */
  readonly subtractMean?: boolean;
}

export interface MfccOptions extends CepstrumOptions {
  /** Subtracts the greatest log energy, so that the gain does not matter. Default: true. */
  readonly relativeEnergy?: boolean;
}

export interface MfccStream {
  /** Takes the next samples, and gives the frames that they complete, which may be none. */
  readonly push: (chunk: SoundInput) => Matrix;
  /** Gives the frames that were waiting for their differences. The stream then starts afresh. */
  readonly end: () => Matrix;
}

export const cepstrumRules: Rules<CepstrumOptions> = {
  sampleRate: sampleRateRule,
  coefficients: wholeNumber(1, MOST_FILTERS - 1),
  filters: wholeNumber(2, MOST_FILTERS),
  differences: wholeNumber(0, 2),
  subtractMean: flag,
};
export const mfccRules: Rules<MfccOptions> = { ...cepstrumRules, relativeEnergy: flag };

export function cepstrumSettings(caller: string, sampleRate: number, options: CepstrumOptions): CepstrumSettings {
  const { coefficients = 12, filters = 24, differences = 1, subtractMean = true } = options;
  if (coefficients < filters) return { sampleRate, coefficients, filters, differences, subtractMean };
  throw new MercerError(
    'invalid-option',
    `${caller}: ${String(filters)} filters give only ${String(filters - 1)} cepstra. Raise filters, or lower coefficients.`,
  );
}

function featureNames({ coefficients, differences }: CepstrumSettings): string[] {
  const names = [...range(coefficients).map((k) => `c${String(k + 1)}`), 'energy'];
  return range(differences + 1).flatMap((order) => names.map((name) => 'Δ'.repeat(order) + name));
}

function asFrames(caller: string, features: Block, names: readonly string[]): Matrix {
  return new Matrix(features.cols, features.rows, requireFinite(caller, readTransposed(features)), names);
}

/**
 * Mel-frequency cepstral coefficients: a row for every 10 ms, from a window of 25.6 ms, with the cepstra, the log energy
 * and their differences. Several channels are averaged.
 *
 * @example
 * const frames = mfcc(readWav(bytes)); // 26 columns
 */
export function mfcc(sound: SoundInput, options?: MfccOptions): Matrix {
  const chosen = readOptions('mfcc', options, mfccRules);
  const read = readSound('mfcc: sound', sound, chosen.sampleRate);
  const settings = cepstrumSettings('mfcc', read.sampleRate, chosen);
  const [analyser, samples] = [makeAnalyser(settings), read.channels[0].length];
  requireMemory(samples + 3 * featureCount(settings) * frameCount(analyser, samples), 'mfcc', 'Use mfccStream');
  return scope(() => {
    const cepstra = wholeCepstra('mfcc: sound', analyser, loadVector(monoOf(read)));
    if (settings.subtractMean) centerRows(cepstra.rowRange(0, settings.coefficients));
    if (chosen.relativeEnergy ?? true) levelEnergy(cepstra);
    return asFrames('mfcc', withDifferences(cepstra, settings.differences), featureNames(settings));
  });
}

/** Normalises frames in place, each by the mean and the greatest energy up to it. */
function runningNormalizer(
  { coefficients, subtractMean }: CepstrumSettings,
  relativeEnergy: boolean,
): (frames: Matrix) => Matrix {
  const means = new Float64Array(coefficients);
  let [seen, loudest] = [0, -Infinity];
  return (frames) => {
    const { data, cols } = frames;
    for (let at = 0; at < data.length; at += cols) {
      seen++;
      for (let k = 0; subtractMean && k < coefficients; k++)
        data[at + k] -= means[k] += (data[at + k] - means[k]) / seen;
      loudest = Math.max(loudest, data[at + coefficients]);
      if (relativeEnergy) data[at + coefficients] -= loudest;
    }
    return frames;
  };
}

/**
 * `mfcc` for live sound, in chunks of any length. The mean and the greatest energy are those so far; without them, the
 * frames are those of the whole sound. Each order of differences delays the frames by 20 ms.
 *
 * @example
 * const stream = mfccStream({ sampleRate: 16000 });
 * const frames = stream.push(samples);
 */
export function mfccStream(options: MfccOptions & { readonly sampleRate: number }): MfccStream {
  const chosen = readOptions<MfccOptions>('mfccStream', options, mfccRules);
  const { sampleRate = missingOption('mfccStream', 'sampleRate', 'the samples a second'), relativeEnergy = true } =
    chosen;
  const settings = cepstrumSettings('mfccStream', sampleRate, chosen);
  const [analyser, names] = [makeAnalyser(settings), featureNames(settings)];
  const [rows, reach] = [settings.coefficients + 1, DIFFERENCE_REACH * settings.differences];
  // `recent` holds the cepstra that differences still need, of which the first `given` frames have been handed out.
  const fresh = (): { samples: Float64Array; previous: number; recent: Float64Array; given: number } => ({
    samples: new Float64Array(0),
    previous: 0,
    recent: new Float64Array(0),
    given: 0,
  });
  let [state, normalize] = [fresh(), runningNormalizer(settings, relativeEnergy)];

  const advance = (chunk: Float64Array, waiting: number): Matrix => {
    const samples = joined([state.samples, chunk]);
    const [old, added] = [state.recent.length / rows, frameCount(analyser, samples.length)];
    if (added === 0 && (waiting > 0 || old === 0)) {
      state.samples = samples;
      return new Matrix(0, names.length, undefined, names);
    }
    return scope(() => {
      const cepstra = allocate(rows, old + added);
      cepstra.columnRange(0, old).write(state.recent);
      cepstra.columnRange(old, added).assign(cepstraOf(analyser, loadVector(samples), state.previous));
      const ready = Math.max(state.given, cepstra.cols - waiting);
      const features = withDifferences(cepstra, settings.differences).columnRange(state.given, ready - state.given);
      const [used, dropped] = [added * analyser.hop, Math.max(0, ready - reach)];
      const recent = requireFinite('push', cepstra.columnRange(dropped, cepstra.cols - dropped).read());
      const frames = asFrames('push', features, names);
      state = { samples: samples.slice(used), previous: samples[used - 1], recent, given: ready - dropped };
      return normalize(frames);
    });
  };
  return Object.freeze({
    push: (chunk: SoundInput) => advance(monoOf(readChunk('push: chunk', chunk, sampleRate)), reach),
    end() {
      const frames = advance(new Float64Array(0), 0);
      [state, normalize] = [fresh(), runningNormalizer(settings, relativeEnergy)];
      return frames;
    },
  });
}
