// Who is speaking: in single spoken digits, and in made-up sequences.

import { readdirSync, readFileSync } from 'node:fs';
import { type EnrolOptions, enrolSpeakers, sequenceKernel } from '../../../src/audio/index.js';
import { descendingOrder, range, sumOver } from '../../../src/core/lists.js';
import { Random } from '../../../src/datasets/index.js';
import { kernelLogistic } from '../../../src/index.js';
import { readWav, type Sound } from '../../../src/io/index.js';
import { atLeast, estimate, exactly, type Figure } from '../figures.js';
import { dataPath } from '../real-data.js';
import { energyOf } from './scenes.js';

interface Word {
  readonly sound: Sound;
  readonly digit: number;
  readonly speaker: string;
  readonly take: number;
}

function readWords(): Word[] {
  const files = readdirSync(dataPath('speech/fsdd')).filter((file) => file.endsWith('.wav'));
  return files.sort().map((file) => {
    const [digit, speaker, take] = file.split(/[_.]/);
    const sound = readWav(readFileSync(dataPath(`speech/fsdd/${file}`)));
    return { sound, digit: Number(digit), speaker, take: Number(take) };
  });
}

function percentRight(train: readonly Word[], test: readonly Word[], options: EnrolOptions): number {
  const model = enrolSpeakers(
    train.map(({ sound }) => sound),
    train.map(({ speaker }) => speaker),
    options,
  );
  return (100 * test.filter(({ sound, speaker }) => model.identify(sound).speaker === speaker).length) / test.length;
}

export function* speakersExperiment(): Generator<Figure> {
  const words = readWords();
  const splits = [
    { what: 'Takes 0 to 2, tested on the rest', isEnrolled: ({ take }: Word) => take <= 2, target: 98 },
    { what: 'Digits 0 to 4, tested on 5 to 9', isEnrolled: ({ digit }: Word) => digit <= 4, target: 76 },
    { what: 'Digits 5 to 9, tested on 0 to 4', isEnrolled: ({ digit }: Word) => digit > 4 },
  ];
  for (const { what, isEnrolled, target } of splits) {
    const [train, test] = [words.filter(isEnrolled), words.filter((word) => !isEnrolled(word))];
    const ours = estimate(range(3).map((seed) => percentRight(train, test, { seed })));
    yield { what: `${what}, %`, ours, bar: target === undefined ? undefined : atLeast(ours, target) };
    const variants: Record<string, EnrolOptions> = {
      'adapted to the test words': { adaptTo: test.map(({ sound }) => sound) },
      'the exact kernel': { points: 60 },
      '12 cepstra': { coefficients: 12 },
      '12 cepstra less their means': { coefficients: 12, subtractMean: true },
    };
    for (const [name, options] of Object.entries(variants))
      yield { what: `The same, ${name}`, ours: exactly(percentRight(train, test, options)) };
  }
}

/** With white noise 10 dB below the word. */
function noisy(word: Word, random: Random): Word {
  const [samples] = word.sound.channels;
  const deviation = Math.sqrt(energyOf(samples) / samples.length / 10);
  return { ...word, sound: { ...word.sound, channels: [samples.map((value) => value + deviation * random.normal())] } };
}

/** A fifth of the enrolled words are noisy, and all of those to come. */
export function* adaptationExperiment(): Generator<Figure> {
  const words = readWords();
  const runs = range(5).map((seed) => {
    const random = new Random(seed);
    const train = words
      .filter(({ digit }) => digit <= 4)
      .map((word) => (word.take === seed ? noisy(word, random) : word));
    const test = words.filter(({ digit }) => digit > 4).map((word) => noisy(word, random));
    return [undefined, test.map(({ sound }) => sound)].map((adaptTo) => percentRight(train, test, { adaptTo, seed }));
  });
  yield { what: 'Not adapted, %', ours: estimate(runs.map(([plain]) => plain)) };
  yield { what: 'Adapted, %', ours: estimate(runs.map(([, adapted]) => adapted)) };
  yield { what: 'The difference', ours: estimate(runs.map(([plain, adapted]) => adapted - plain)) };
}

/** Ten speakers, each a mixture of the same 8 Gaussians in 26 dimensions, moved a little. Decisions take 5 segments. */
export function* sequenceKernelExperiment(): Generator<Figure> {
  const random = new Random(0);
  const shared = range(8).map(() => range(26).map(() => 2 * random.normal()));
  const voices = range(10).map(() => shared.map((centre) => centre.map((value) => value + 0.5 * random.normal())));
  const segmentsOf = (each: number): number[][][] =>
    voices.flatMap((centres) =>
      range(each).map(() => range(30).map(() => centres[random.integer(8)].map((value) => value + random.normal()))),
    );
  const [train, test, labels] = [segmentsOf(40), segmentsOf(50), range(400).map((i) => Math.floor(i / 40))];
  const [exact, reduced] = [undefined, 10].map((points) => {
    const model = kernelLogistic(sequenceKernel(train, { points }), labels, { kernel: 'precomputed' });
    const posteriors = model.probabilities(sequenceKernel(train, { points, test }));
    const decide = (trial: number): number =>
      descendingOrder(range(10).map((k) => sumOver(5, (s) => posteriors.get(5 * trial + s, k))))[0];
    return exactly(range(100).filter((trial) => decide(trial) === Math.floor(trial / 10)).length);
  });
  yield { what: 'The exact kernel, %', ours: exact, bar: atLeast(exact, 95) };
  yield { what: '10 pre-images, %', ours: reduced, bar: atLeast(reduced, exact.mean - 3) };
}
