import { expect, it } from 'vitest';
import { preImages, sequenceKernel } from '../../src/audio/index.js';
import { eigh, gram } from '../../src/linalg/index.js';
import { expectClose, expectError, gaussian, grid, list, mean, total } from '../support/plain.js';

const bandwidth = 1.5;
const kernel = (x, y) => Math.exp(-total(x.map((value, j) => (value - y[j]) ** 2)) / (2 * bandwidth ** 2));
const whole = (sequence) => sequence.map((x) => [x, 1 / sequence.length]);
const between = (a, b) => total(a.flatMap(([x, u]) => b.map(([y, v]) => u * v * kernel(x, y))));
const SEQUENCES = [1, 7, 30, 33, 12].map((length, seed) => gaussian(length, 5, seed));

function reduced(sequence, points) {
  const found = preImages(sequence, { bandwidth, points });
  return found.points.toArray().map((x, k) => [x, found.weights[k]]);
}

it('is the mean kernel over all pairs of frames, across tiles', () => {
  const sequences = [...SEQUENCES, gaussian(950, 5, 8), gaussian(9, 5, 9)];
  const sets = sequences.map(whole);
  expectClose(
    sequenceKernel(sequences, { bandwidth }),
    grid(7, 7, (i, j) => between(sets[i], sets[j])),
  );
});

it('is the Gaussian kernel on single frames, and ignores order, repetition and units', () => {
  const frames = gaussian(6, 3);
  expectClose(
    sequenceKernel(
      frames.map((x) => [x]),
      { bandwidth },
    ),
    gram(frames, { bandwidth }),
  );
  const changed = SEQUENCES.map((sequence) => [...sequence, ...sequence].reverse());
  expectClose(sequenceKernel(changed, { bandwidth }), sequenceKernel(SEQUENCES, { bandwidth }));
  const rescaled = SEQUENCES.map((sequence) => sequence.map((x) => x.map((value) => 1e200 * value)));
  expectClose(sequenceKernel(rescaled), sequenceKernel(SEQUENCES));
});

it('compares pre-images with each other, and with all the frames of a test sequence', () => {
  const [sets, test] = [SEQUENCES.map((sequence) => reduced(sequence, 4)), [gaussian(20, 5, 7), gaussian(3, 5, 8)]];
  const K = sequenceKernel(SEQUENCES, { bandwidth, points: 4 });
  expectClose(
    K,
    grid(5, 5, (i, j) => between(sets[i], sets[j])),
    1e-9,
  );
  expect(eigh(K).values[0]).toBeGreaterThan(0);
  expectClose(
    sequenceKernel(SEQUENCES, { bandwidth, points: 4, test }),
    grid(2, 5, (i, j) => between(whole(test[i]), sets[j])),
    1e-9,
  );
  expectClose(sequenceKernel(SEQUENCES, { bandwidth, points: 33 }), sequenceKernel(SEQUENCES, { bandwidth }));
});

it("errs by no more than the pre-images' distances from the sequences", () => {
  const gaps = SEQUENCES.map((sequence) => {
    const [a, b] = [whole(sequence), reduced(sequence, 4)];
    return Math.sqrt(Math.max(0, between(a, a) - 2 * between(a, b) + between(b, b)));
  });
  const [exact, near] = [undefined, 4].map((points) => sequenceKernel(SEQUENCES, { bandwidth, points }));
  grid(5, 5, (i, j) =>
    expect(Math.abs(exact.get(i, j) - near.get(i, j))).toBeLessThanOrEqual(gaps[i] + gaps[j] + 1e-12),
  );
});

it('puts a pre-image at a peak of its cluster, which is the mean for a very wide or very narrow kernel', () => {
  const frames = SEQUENCES[2];
  const centre = list(5, (j) => mean(frames.map((x) => x[j])));
  const height = (m) => between([[m, 1]], whole(frames));
  const [[peak]] = reduced(frames, 1);
  expect(height(peak)).toBeGreaterThan(height(centre));
  for (const step of [-1e-3, 1e-3])
    list(5, (j) => expect(height(peak.with(j, peak[j] + step))).toBeLessThan(height(peak)));
  for (const width of [1e6, 1e-6])
    expectClose(preImages(frames, { bandwidth: width, points: 1 }).points, [centre], 1e-9);
});

it('weights clusters by their sizes, and drops empty ones', () => {
  expect(reduced([0, 0, 0, 0, 0, 0, 9, 9], 4).sort()).toEqual([
    [[0], 0.75],
    [[9], 0.25],
  ]);
});

it('refuses sequences of different features', () => {
  expectError(() => sequenceKernel(SEQUENCES, { test: [[[1, 2]]] }), 'invalid-input', /test\[0\] has 2 columns/);
  expectError(() => sequenceKernel([]), 'invalid-input', /at least one sequence/);
});
