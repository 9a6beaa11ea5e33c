import { expect, it } from 'vitest';
import { bandPass, highPass, lowPass } from '../../src/audio/filters.js';
import { Matrix } from '../../src/index.js';
import { expectClose, expectError, gaussian, grid, list, mapped } from '../support/plain.js';

const sampleRate = 200;
const warped = (hertz, rate = sampleRate) => Math.tan((Math.PI * hertz) / rate);
const inBand = (low, high) => (f) =>
  (warped(f) ** 2 - warped(low) * warped(high)) / (warped(f) * (warped(high) - warped(low)));

/** Each with the frequency of the prototype, whose gain in two passes is 1/(1 + ω^2n). */
const FILTERS = [
  ['lowPass', lowPass, { cutoff: 20 }, (f) => warped(f) / warped(20)],
  ['highPass', highPass, { cutoff: 8 }, (f) => warped(8) / warped(f)],
  ['a narrow bandPass', bandPass, { low: 8, high: 13 }, inBand(8, 13)],
  ['a wide bandPass', bandPass, { low: 2, high: 90 }, inBand(2, 90)],
];

it.each(FILTERS)('%s has the closed-form gain and no delay', (_, filter, edges, prototype) => {
  const tones = [1, 2, 8, 10, 13, 20, 45, 90, 99];
  // Cosines that peak at both ends are their own mirror images, so the gain holds to the last sample.
  const X = Matrix.from(grid(8001, tones.length, (t, j) => Math.cos((2 * Math.PI * tones[j] * t) / sampleRate)));
  for (const order of [1, 2, 3, 4, 7, 16]) {
    const gains = tones.map((f) => 1 / (1 + prototype(f) ** (2 * order)));
    const errors = filter(X, { ...edges, sampleRate, order }).data.map((y, i) =>
      Math.abs(y - gains[i % tones.length] * X.data[i]),
    );
    expect(
      errors.reduce((a, b) => Math.max(a, b)),
      `order ${order}`,
    ).toBeLessThan(1e-7);
  }
});

it('halves a tone at a cutoff far below the rate', () => {
  const tone = Float64Array.from({ length: 480_001 }, (_, t) => Math.cos((2 * Math.PI * t) / 48_000));
  expect(highPass(tone, { cutoff: 1, sampleRate: 48_000 }).data[240_000]).toBeCloseTo(0.5, 6);
});

it('is unmoved by offsets and units, and keeps names', () => {
  const X = mapped(gaussian(300, 3), (x) => Math.round(64 * x) / 64);
  const options = { cutoff: 5, sampleRate };
  const moved = mapped(X, (x, _, j) => [x + 1e9, x * 1e-200, x * 1e300][j]);
  const restored = (Y, offset) => mapped(Y, (y, _, j) => [y - offset, y * 1e200, y / 1e300][j]);
  expectClose(restored(highPass(moved, options), 0), highPass(X, options), 1e-6);
  expectClose(restored(lowPass(moved, options), 1e9), lowPass(X, options), 1e-6);
  expect(lowPass([{ a: 3 }], options)).toEqual(Matrix.from([{ a: 3 }]));
});

it('does not turn a stray first sample into a step', () => {
  const { data } = highPass(
    list(2000, (t) => (t === 0 ? 0 : 1000)),
    { cutoff: 1, sampleRate },
  );
  expect(Math.max(...data.subarray(1).map(Math.abs))).toBeLessThan(15);
});

it('says what is wrong with a frequency', () => {
  const x = [1, 2, 3];
  expectError(() => lowPass(x, { cutoff: 5 }), 'invalid-option', /needs the option sampleRate/);
  expectError(() => highPass(x, { sampleRate }), 'invalid-option', /needs the option cutoff/);
  expectError(() => lowPass(x, { cutoff: 100, sampleRate }), 'invalid-option', /below half the rate, 100 Hz/);
  expectError(() => highPass(x, { cutoff: 1e-9, sampleRate }), 'invalid-option', /Raise it/);
  expectError(() => bandPass(x, { low: 9, high: 8, sampleRate }), 'invalid-option', /Make low the smaller/);
});
