import { Random } from '../../src/datasets/index.js';

/** Noise through one resonance, which is as much of a voice as the tests need. */
export function hum(hertz, seconds, seed, sampleRate = 8000) {
  const random = new Random(seed, hertz);
  const radius = Math.exp(-400 / sampleRate);
  const pull = 2 * radius * Math.cos((2 * Math.PI * hertz) / sampleRate);
  const samples = new Float64Array(Math.round(seconds * sampleRate));
  for (let t = 2; t < samples.length; t++)
    samples[t] = random.normal() / 100 + pull * samples[t - 1] - radius ** 2 * samples[t - 2];
  return { channels: [samples], sampleRate };
}

/** The plain sum, as [real, imaginary] for each bin up to size/2. */
export function slowSpectrum(frame, size) {
  return Array.from({ length: size / 2 + 1 }, (_, k) =>
    [Math.cos, Math.sin].map((wave) =>
      frame.reduce((sum, x, t) => sum + x * wave((-2 * Math.PI * ((k * t) % size)) / size), 0),
    ),
  );
}
