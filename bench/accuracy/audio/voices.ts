// Voices apart: from instantaneous mixtures, and from two microphones in a simulated free field.

import { readdirSync, readFileSync } from 'node:fs';
import { separateVoices, type VoiceOptions } from '../../../src/audio/index.js';
import { range, sumOver } from '../../../src/core/lists.js';
import { Random } from '../../../src/datasets/index.js';
import { Matrix, separate } from '../../../src/index.js';
import { readWav, writeWav } from '../../../src/io/index.js';
import { joined } from '../../../src/numerics/audio/sound.js';
import { atLeast, estimate, type Estimate, exactly, type Figure, within } from '../figures.js';
import { dataPath } from '../real-data.js';
import { bursts, diffuseNoise, energyOf, imageAt, noiseReduction, recorded, SPACING, type Stereo } from './scenes.js';

const RATE = 8000;
const SENTENCE_RATE = 16_000;

type Place = number | 'diffuse';

function interferenceAt(place: Place, length: number, random: Random): Stereo {
  return place === 'diffuse' ? diffuseNoise(length, RATE, random) : imageAt(bursts(length, random), place, RATE);
}

function trial(place: Place, seed: number): Record<'direction' | 'diffuse' | 'gain' | 'lead', number> {
  const random = new Random(seed);
  const images = [imageAt(bursts(3 * RATE, random), 0, RATE), interferenceAt(place, 3 * RATE, random)];
  const sound = { channels: recorded(images, 0.001, random), sampleRate: RATE };
  const [found, misled] = [undefined, place === 'diffuse' ? 45 : -place].map((interferenceDirection) =>
    separateVoices(sound, { spacing: SPACING, interferenceDirection }),
  );
  const [gain, wrongGain] = [found, misled].map((result) => noiseReduction(result, images[0], images[1]));
  return {
    direction: found.direction,
    diffuse: Number(found.interferenceType === 'diffuse'),
    gain,
    lead: gain - wrongGain,
  };
}

/** The share of blocks, wholly within one of three stretches of 10 s, that have its type and side. */
function followed(seed: number): number {
  const [random, places] = [new Random(seed), [-45, 45, 'diffuse'] as const];
  const stretches = places.map((place) => interferenceAt(place, 10 * RATE, random));
  const moving = range(2).map((k) => joined(stretches.map((stretch) => stretch[k])));
  const channels = recorded([imageAt(bursts(30 * RATE, random), 0, RATE), moving], 0.001, random);
  const { blocks } = separateVoices({ channels, sampleRate: RATE }, { spacing: SPACING, block: 2 });
  const inside = blocks.filter(({ start, end }) => Math.floor(start / 10) === Math.floor(end / 10));
  const right = inside.filter(({ start, direction, interferenceType }) => {
    const place = places[Math.floor(start / 10)];
    return place === 'diffuse' ? interferenceType === place : interferenceType === 'point' && direction * place > 0;
  });
  return (100 * right.length) / inside.length;
}

export function* twoMicrophoneExperiment(): Generator<Figure> {
  for (const place of [45, -45, 90, 'diffuse'] as const) {
    const runs = range(10).map((seed) => trial(place, seed));
    const [direction, gain, lead] = (['direction', 'gain', 'lead'] as const).map((name) =>
      estimate(runs.map((run) => run[name])),
    );
    if (place === 'diffuse') {
      const classed = exactly(sumOver(10, (k) => runs[k].diffuse));
      yield { what: 'Diffuse noise: runs of 10 classed as diffuse', ours: classed, bar: atLeast(classed, 9) };
      yield { what: 'Diffuse noise: noise reduction, dB', ours: gain, bar: atLeast(gain, 0.5) };
      continue;
    }
    const [at, oblique] = [`At ${String(place)}°`, place !== 90];
    yield {
      what: `${at}: direction`,
      ours: direction,
      bar: oblique ? within(direction, place - 3, place + 3) : atLeast(direction, 65),
    };
    yield { what: `${at}: noise reduction, dB`, ours: gain, bar: oblique ? atLeast(gain, 18) : undefined };
    yield {
      what: `${at}: lead over a start on the wrong side, dB`,
      ours: lead,
      bar: oblique ? atLeast(lead, 10) : undefined,
    };
  }
  const share = estimate(range(3).map(followed));
  yield { what: 'Moving interference: blocks with the right type and side, %', ours: share, bar: atLeast(share, 100) };
}

/** Every pair of sentences by different speakers, cut to the shorter and brought to one power. */
function sentencePairs(): Stereo[] {
  const files = readdirSync(dataPath('speech/arctic'))
    .filter((file) => file.endsWith('.wav'))
    .sort();
  const sentences = files.map((file) => readWav(readFileSync(dataPath(`speech/arctic/${file}`))).channels[0]);
  const speakers = files.map((file) => file.split('_')[3]);
  return sentences.flatMap((first, i) =>
    sentences.flatMap((second, j) => {
      if (j <= i || speakers[i] === speakers[j]) return [];
      const cut = [first, second].map((sentence) => sentence.subarray(0, Math.min(first.length, second.length)));
      const gains = cut.map((sentence) => 0.05 * Math.sqrt(sentence.length / energyOf(sentence)));
      return [cut.map((sentence, k) => sentence.map((value) => gains[k] * value))];
    }),
  );
}

/** In decibels: the part of `found` that is a multiple of `truth`, against all the rest. Means are set aside. */
function clarity(found: Float64Array, truth: Float64Array): number {
  const [a, b] = [found, truth].map((signal) => {
    const mean = sumOver(signal.length, (t) => signal[t]) / signal.length;
    return signal.map((value) => value - mean);
  });
  const share = sumOver(a.length, (t) => a[t] * b[t]) ** 2 / (energyOf(a) * energyOf(b));
  return 10 * Math.log10(share / (1 - share));
}

/** The worse of the two voices, through a 16-bit file as the command would read it. */
function unmixedClarity(voices: Stereo): number {
  const blends = [
    [1, 0.6],
    [0.7, 1],
  ].map(([a, b]) => voices[0].map((value, t) => a * value + b * voices[1][t]));
  const file = writeWav(Matrix.fromColumns(blends), { sampleRate: SENTENCE_RATE, normalize: true });
  const { sources } = separate(Matrix.fromColumns(readWav(file).channels));
  return Math.min(...voices.map((voice) => Math.max(...range(2).map((k) => clarity(sources.column(k), voice)))));
}

export function* voicesExperiment(): Generator<Figure> {
  const pairs = sentencePairs();
  const clarities = pairs.map(unmixedClarity);
  const [mean, least] = [estimate(clarities), exactly(Math.min(...clarities))];
  yield {
    what: `Instantaneous, ${String(pairs.length)} pairs: the worse voice, dB`,
    ours: mean,
    bar: atLeast(mean, 25),
  };
  yield { what: 'Instantaneous: the worst pair', ours: least, bar: atLeast(least, 25) };
  for (const angle of [45, -45, 90]) {
    const scenes = pairs.map(([target, other], seed) => {
      const images = [imageAt(target, 0, SENTENCE_RATE), imageAt(other, angle, SENTENCE_RATE)];
      return { images, channels: recorded(images, 5e-5, new Random(seed)) };
    });
    const measure = (options: Partial<VoiceOptions>): Estimate[] => {
      const results = scenes.map(({ channels }) =>
        separateVoices({ channels, sampleRate: SENTENCE_RATE }, { spacing: SPACING, ...options }),
      );
      const gains = results.map((result, k) => noiseReduction(result, scenes[k].images[0], scenes[k].images[1]));
      return [estimate(results.map(({ direction }) => direction)), estimate(gains), exactly(Math.min(...gains))];
    };
    const [at, [direction, gain, worst]] = [`Two microphones, ${String(angle)}°`, measure({})];
    yield { what: `${at}: direction`, ours: direction };
    yield { what: `${at}: noise reduction, dB`, ours: gain };
    yield { what: `${at}: the worst pair`, ours: worst };
    yield { what: `${at}: the start alone`, ours: measure({ iterations: 0 })[1] };
  }
}
