import { enrolSpeakers, mfcc, separateVoices, sequenceKernel, voiceStream } from '../../src/audio/index.js';
import { range } from '../../src/core/lists.js';
import { Random } from '../../src/datasets/index.js';
import { Matrix } from '../../src/index.js';
import { bursts, imageAt, recorded, SPACING, whiteNoise } from '../accuracy/audio/scenes.js';
import { duration, type FirstCalls, race, type Row, speedRow } from './measure.js';

export const audioCalls: FirstCalls = {};

async function realTimeRow(work: string, seconds: number, run: () => unknown): Promise<Row> {
  const [milliseconds] = await race([run]);
  return { ...speedRow(work, milliseconds, '', 1000 * seconds, 10), against: `real time: ${duration(1000 * seconds)}` };
}

/** Bursts of noise through a resonance that wanders about the speaker's own. */
function murmur(speaker: number, seconds: number, sampleRate: number): Float64Array {
  const random = new Random(speaker, seconds);
  const sound = bursts(seconds * sampleRate, random);
  for (let t = 2, pull = 0; t < sound.length; t++) {
    if (t % 2000 === 2)
      pull = 1.9 * Math.cos((2 * Math.PI * (600 + 150 * speaker + 200 * random.normal())) / sampleRate);
    sound[t] += pull * sound[t - 1] - 0.9025 * sound[t - 2];
  }
  return sound;
}

async function* speakerRows(): AsyncGenerator<Row> {
  const sounds = range(6).map((speaker) => murmur(speaker, 5, 16_000));
  const enrol = (adaptTo?: Float64Array[]): ReturnType<typeof enrolSpeakers> =>
    enrolSpeakers(sounds, range(6), { sampleRate: 16_000, adaptTo });
  const [model, clip] = [enrol(), murmur(0, 20, 16_000)];
  yield await realTimeRow('mfcc, 20 s at 16 kHz', 20, () => mfcc(clip, { sampleRate: 16_000 }));
  yield await realTimeRow('enrolSpeakers, 6 × 5 s at 16 kHz', 30, () => enrol());
  yield await realTimeRow('The same, adapted to 20 s more', 50, () => enrol([clip]));
  for (const sampleRate of [16_000, 44_100]) {
    const sound = { channels: [murmur(1, 20, sampleRate)], sampleRate };
    yield await realTimeRow(`identify, 20 s at ${String(sampleRate / 1000)} kHz`, 20, () => model.identify(sound));
  }
}

async function* voiceRows(): AsyncGenerator<Row> {
  for (const sampleRate of [8000, 48_000]) {
    const random = new Random(0);
    const channels = recorded(
      [0, 45].map((angle) => imageAt(bursts(5 * sampleRate, random), angle, sampleRate)),
      0.001,
      random,
    );
    const [options, size] = [{ spacing: SPACING, sampleRate }, `5 s at ${String(sampleRate / 1000)} kHz`];
    yield await realTimeRow(`separateVoices, ${size}`, 5, () => separateVoices({ channels }, options));
    yield await realTimeRow(`voiceStream, ${size} in chunks of 128`, 5, () => {
      const stream = voiceStream(options);
      for (let t = 0; t < channels[0].length; t += 128)
        stream.push({ channels: channels.map((channel) => channel.subarray(t, t + 128)) });
    });
  }
}

export async function* audioSuite(): AsyncGenerator<Row> {
  yield* speakerRows();
  yield* voiceRows();
  const random = new Random(0);
  const sequences = range(400).map(() => new Matrix(30, 26, whiteNoise(30 * 26, 1, random)));
  const [reduced, exact] = await race([10, undefined].map((points) => () => sequenceKernel(sequences, { points })));
  yield speedRow('sequenceKernel, 400 × 30 frames, by 10 pre-images', reduced, 'every frame', exact, 4);
}
