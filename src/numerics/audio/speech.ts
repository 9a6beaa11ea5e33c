// From a sound to the short sequences of frames by which a speaker is known.

import type { Block } from '../../../bindings/block.js';
import { readTransposed } from '../../../bindings/products.js';
import { centerRows, gatherColumns, largestMagnitude, normalizeMagnitude, scale } from '../../../bindings/vector.js';
import { loadVector, requireMemory, scope } from '../../../bindings/workspace.js';
import { MercerError } from '../../core/errors.js';
import { range } from '../../core/lists.js';
import { Matrix } from '../../core/matrix.js';
import {
  type Analyser,
  type CepstrumSettings,
  featureCount,
  levelEnergy,
  wholeCepstra,
  withDifferences,
} from './cepstra.js';
import { lowerRate } from './resample.js';
import { type Channels, monoOf } from './sound.js';

export interface SpeechSettings extends CepstrumSettings {
  /** Frames that are more decibels than this below a sound's loudest are left out. */
  readonly silence: number;
  readonly segmentFrames: number;
}

export interface Segment {
  /** Its frames are `first` to `first + frames − 1` of those that were kept. */
  readonly first: number;
  readonly frames: number;
  /** In seconds. */
  readonly start: number;
  readonly end: number;
}

export interface Speech {
  /** The frames that are not silent × features. */
  readonly features: Matrix;
  /** They cover those frames, and are as nearly equal as can be. */
  readonly segments: readonly Segment[];
}

/** With a peak of 1, so that the floor under the logarithms does not depend on the gain. */
function levelledSignal(argument: string, sound: Channels, sampleRate: number): Block {
  if (sound.sampleRate < sampleRate)
    throw new MercerError(
      'invalid-input',
      `${argument} has ${String(sound.sampleRate)} samples a second, so it lacks part of the band in which the speakers were enrolled, at ${String(sampleRate)}. Enrol them with an analysis rate of ${String(sound.sampleRate)}.`,
    );
  const signal = loadVector(monoOf(sound));
  if (largestMagnitude(signal) === 0)
    throw new MercerError('degenerate-data', `${argument} is silent. Pass a sound with speech in it.`);
  normalizeMagnitude(signal);
  return lowerRate(scale(signal, 1 / largestMagnitude(signal)), sound.sampleRate, sampleRate);
}

export function speechOf(argument: string, sound: Channels, settings: SpeechSettings, analyser: Analyser): Speech {
  const samples = sound.channels[0].length;
  const need = 3 * samples + (400 * featureCount(settings) * samples) / sound.sampleRate;
  requireMemory(need, argument, 'Cut it into shorter sounds');
  return scope(() => {
    const cepstra = wholeCepstra(argument, analyser, levelledSignal(argument, sound, settings.sampleRate));
    const energy = levelEnergy(cepstra).read();
    const kept = range(energy.length).filter((t) => energy[t] >= (-settings.silence * Math.LN10) / 10);
    const features = gatherColumns(withDifferences(cepstra, settings.differences), kept);
    if (settings.subtractMean) centerRows(features.rowRange(0, settings.coefficients));
    const pieces = Math.max(1, Math.round(kept.length / settings.segmentFrames));
    const seconds = (frame: number): number => (frame * analyser.hop) / settings.sampleRate;
    return {
      features: new Matrix(kept.length, features.rows, readTransposed(features)),
      segments: range(pieces).map((k) => {
        const [first, next] = [k, k + 1].map((cut) => Math.floor((cut * kept.length) / pieces));
        return { first, frames: next - first, start: seconds(kept[first]), end: seconds(kept[next - 1] + 1) };
      }),
    };
  });
}
