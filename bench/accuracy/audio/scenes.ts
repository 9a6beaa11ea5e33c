// Sounds as two microphones in a free field hear them. Delays are made here, by a transform that the library does not use.

import type { SeparatedVoices } from '../../../src/audio/index.js';
import { range, sumOver } from '../../../src/core/lists.js';
import type { Random } from '../../../src/datasets/index.js';

export const SPACING = 0.054;

export type Stereo = readonly Float64Array[];

/** In place, for a power of two. */
function fourier(real: Float64Array, imaginary: Float64Array): void {
  const n = real.length;
  for (let i = 1, j = 0; i < n; i++) {
    let bit = n >> 1;
    for (; j & bit; bit >>= 1) j ^= bit;
    j ^= bit;
    if (i < j) [real[i], real[j], imaginary[i], imaginary[j]] = [real[j], real[i], imaginary[j], imaginary[i]];
  }
  for (let half = 1; half < n; half *= 2) {
    for (let k = 0; k < half; k++) {
      const [c, s] = [Math.cos((Math.PI * k) / half), -Math.sin((Math.PI * k) / half)];
      for (let i = k, j = k + half; i < n; i += 2 * half, j += 2 * half) {
        const u = c * real[j] - s * imaginary[j];
        const v = c * imaginary[j] + s * real[j];
        real[j] = real[i] - u;
        imaginary[j] = imaginary[i] - v;
        real[i] += u;
        imaginary[i] += v;
      }
    }
  }
}

/** A source at an angle in degrees. The delay is a phase shift of the whole signal. */
export function imageAt(source: Float64Array, angle: number, sampleRate: number): Stereo {
  const delay = (sampleRate * SPACING * Math.sin((angle * Math.PI) / 180)) / 340;
  if (delay === 0) return [source, source];
  const n = 2 ** Math.ceil(Math.log2(source.length));
  const [real, imaginary] = [new Float64Array(n), new Float64Array(n)];
  real.set(source);
  fourier(real, imaginary);
  for (let k = 0; k < n; k++) {
    const phase = (-2 * Math.PI * delay * (k < n / 2 ? k : k - n)) / n;
    const [c, s, u] = [Math.cos(phase) / n, Math.sin(phase) / n, real[k]];
    real[k] = c * u - s * imaginary[k];
    imaginary[k] = c * imaginary[k] + s * u;
  }
  fourier(imaginary, real);
  return [source, real.slice(0, source.length)];
}

export function mixed(images: readonly Stereo[]): Stereo {
  return range(2).map((k) =>
    images.reduce((sum, image) => sum.map((value, t) => value + image[k][t]), new Float64Array(images[0][0].length)),
  );
}

export function whiteNoise(length: number, deviation: number, random: Random): Float64Array {
  return new Float64Array(length).map(() => deviation * random.normal());
}

/** White noise whose gain is drawn anew every 2,000 samples. */
export function bursts(length: number, random: Random): Float64Array {
  const gains = range(Math.ceil(length / 2000)).map(() => random.exponential());
  return whiteNoise(length, 1, random).map((value, t) => value * gains[Math.floor(t / 2000)]);
}

/** 33 white sources, evenly spaced in the sine of their angle. */
export function diffuseNoise(length: number, sampleRate: number, random: Random): Stereo {
  const angles = range(33).map((k) => (Math.asin(k / 16 - 1) * 180) / Math.PI);
  return mixed(angles.map((angle) => imageAt(whiteNoise(length, 1 / 4, random), angle, sampleRate)));
}

/** What is recorded of the sources, with the microphones' own noise. */
export function recorded(images: readonly Stereo[], noise: number, random: Random): Stereo {
  return mixed([...images, range(2).map(() => whiteNoise(images[0][0].length, noise, random))]);
}

export const energyOf = (signal: Float64Array): number => sumOver(signal.length, (t) => signal[t] ** 2);

/** In decibels: the ratio of target to interference in the output, less that at the first microphone. */
export function noiseReduction({ transform }: SeparatedVoices, target: Stereo, interference: Stereo): number {
  const [kept, leaked] = [target, interference].map(
    (channels) => energyOf(transform({ channels }).target) / energyOf(channels[0]),
  );
  return 10 * Math.log10(kept / leaked);
}
