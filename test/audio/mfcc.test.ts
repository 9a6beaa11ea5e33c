import { expect, it } from 'vitest';
import { scope } from '../../bindings/workspace.js';
import { mfcc, mfccStream } from '../../src/audio/index.js';
import { withDifferences } from '../../src/numerics/audio/cepstra.js';
import { expectClose, expectError, list, mean, nested, toBlock, total } from '../support/plain.js';
import { hum, slowSpectrum } from '../support/sounds.js';

const RAW = { subtractMean: false, relativeEnergy: false };
const SOUND = hum(900, 0.8, 1);
const [SAMPLES] = SOUND.channels;

it('follows the definition, frame by frame', () => {
  const sound = hum(900, 0.7, 1, 16000);
  const [samples] = sound.channels;
  const frames = mfcc(sound, { ...RAW, differences: 0 });
  expect([frames.rows, frames.cols]).toEqual([68, 13]);
  const edges = list(26, (j) => 700 * (10 ** ((j / 25) * Math.log10(1 + 8000 / 700)) - 1));
  for (const t of [0, 1, 64, 67]) {
    const frame = list(
      410,
      (i) =>
        (samples[160 * t + i] - 0.97 * (samples[160 * t + i - 1] ?? 0)) *
        (0.54 - 0.46 * Math.cos((2 * Math.PI * i) / 409)),
    );
    const powers = slowSpectrum(frame, 512).map(([a, b]) => a * a + b * b);
    const logs = list(24, (j) => {
      const [low, peak, high] = edges.slice(j);
      const height = (f) => Math.max(0, f < peak ? (f - low) / (peak - low) : (high - f) / (high - peak));
      return Math.log(total(powers.map((power, k) => power * height(31.25 * k))));
    });
    const cepstra = list(
      12,
      (k) => total(logs.map((log, j) => log * Math.cos((Math.PI * (k + 1) * (j + 0.5)) / 24))) / Math.sqrt(12),
    );
    expectClose([Array.from(frames.row(t))], [[...cepstra, Math.log(total(frame.map((x) => x * x)))]], 1e-9);
  }
});

it('gives 26 named columns that do not depend on the gain', () => {
  const frames = mfcc(SOUND);
  expect([frames.names[0], frames.names[12], frames.names[25], frames.cols]).toEqual(['c1', 'energy', 'Δenergy', 26]);
  expectClose(
    mfcc(
      SAMPLES.map((x) => 300 * x),
      { sampleRate: 8000 },
    ),
    frames,
    1e-9,
  );
  expect(mean(Array.from(frames.column(3)))).toBeCloseTo(0, 12);
  expect(Math.max(...frames.column(12))).toBe(0);
});

it('gives a ramp its slope, and repeats the outer frames', () => {
  const [, first, second] = scope(() => nested(withDifferences(toBlock([list(11, (t) => 3 * t + 7)]), 2)));
  expectClose([first], [[1.5, 2.4, 3, 3, 3, 3, 3, 3, 3, 2.4, 1.5]]);
  expectClose([second.slice(4, 7)], [[0, 0, 0]]);
});

it('averages channels, and takes a Web Audio buffer', () => {
  const channels = [SAMPLES, hum(2000, 0.8, 2).channels[0]];
  const buffer = { sampleRate: 8000, numberOfChannels: 2, getChannelData: (k) => channels[k] };
  expectClose(
    mfcc(buffer, RAW),
    mfcc(
      SAMPLES.map((x, t) => (x + channels[1][t]) / 2),
      { ...RAW, sampleRate: 8000 },
    ),
    1e-9,
  );
});

function streamed(stream, size, samples = SAMPLES) {
  const pushed = list(Math.ceil(samples.length / size), (k) => stream.push(samples.subarray(k * size, (k + 1) * size)));
  return [...pushed, stream.end()].flatMap((frames) => frames.toArray());
}

it.each([0, 1, 2])('gives the same frames from chunks, with %i differences, and again after the end', (differences) => {
  const stream = mfccStream({ ...RAW, differences, sampleRate: 8000 });
  for (const [size, length] of [
    [37, 6400],
    [1000, 6400],
    [50, 300],
  ]) {
    const samples = SAMPLES.subarray(0, length);
    expectClose(streamed(stream, size, samples), mfcc(samples, { ...RAW, differences, sampleRate: 8000 }), 1e-10);
  }
  expect(stream.end().rows).toBe(0);
});

it('normalises a stream by what has been heard so far', () => {
  const raw = mfcc(SOUND, RAW).toArray();
  const expected = raw.map((row, t) =>
    row.map((value, k) => {
      const past = raw.slice(0, t + 1).map((earlier) => earlier[k]);
      return value - (k < 12 ? mean(past) : k === 12 ? Math.max(...past) : 0);
    }),
  );
  expectClose(streamed(mfccStream({ sampleRate: 8000 }), 500), expected, 1e-10);
});

it('stays finite in silence, and explains what it cannot take', () => {
  expect(mfcc(new Float32Array(400), { sampleRate: 8000 }).data.every(Number.isFinite)).toBe(true);
  expectError(() => mfcc(SAMPLES), 'invalid-option', /sampleRate/);
  expectError(() => mfcc(SAMPLES.subarray(0, 200), { sampleRate: 8000 }), 'invalid-input', /shorter than one frame/);
  expectError(() => mfcc([SAMPLES, SAMPLES], { sampleRate: 8000 }), 'invalid-input', /Matrix.fromColumns/);
  expectError(() => mfcc({ channels: [SAMPLES, [1]], sampleRate: 8000 }), 'invalid-input', /differ in length/);
  expectError(() => mfcc({ channels: [SAMPLES], sampleRate: 16 }), 'invalid-input', /sample rate 16/);
  expectError(() => mfcc(SOUND, { coefficients: 24 }), 'invalid-option', /Raise filters/);
  expectError(() => mfccStream(), 'invalid-option', /needs the option sampleRate/);
  expectError(() => mfccStream({ sampleRate: 16000 }).push(SOUND), 'invalid-input', /made for 16000/);
});
