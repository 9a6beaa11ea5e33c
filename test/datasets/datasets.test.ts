import { describe, expect, it } from 'vitest';
import {
  amariIndex,
  benchmarkMixture,
  density,
  DENSITY_IDS,
  Random,
  simulatedRecording,
} from '../../src/datasets/index.js';
import { svd } from '../../src/linalg/index.js';
import {
  covariance,
  expectClose,
  expectError,
  eye,
  gaussian,
  grid,
  integrate,
  list,
  rotation,
  times,
  transposed,
} from '../support/plain.js';

/** Skewness and excess kurtosis, from the closed forms. */
// prettier-ignore
const SHAPES = {
  b: [0, 3], c: [0, -1.2], e: [2, 6], f: [0, -1.16], g: [0, -1.68336], h: [0, -0.743605], i: [0, -0.5],
  j: [-0.974187, -0.531463], k: [-0.3849, -0.666667], l: [-0.297439, -0.472761], m: [0, -0.822174], n: [0, -0.621657],
  o: [0, -0.800833], p: [0.307663, -0.774317], q: [-0.092353, -0.290447], r: [-0.298135, -0.672734],
};
const support = (id) => ({ c: [-Math.sqrt(3), Math.sqrt(3) - 1e-12], e: [-1, 40] })[id] ?? [-40, 40];

describe('the 18 densities', () => {
  it.each(Object.entries(SHAPES))('%s has its moments', (id, [skewness, kurtosis]) => {
    const moments = list(5, (power) => integrate((x) => x ** power * density(id).pdf(x), ...support(id), 80_000));
    expectClose(moments, [1, 0, 1, skewness, kurtosis + 3], 2e-6);
  });

  it.each([
    ['a', 3.182446 / Math.sqrt(3)],
    ['d', 2.570582 / Math.sqrt(5 / 3)],
  ])("%s has Student's 97.5% point", (id, point) => {
    expectClose(integrate(density(id).pdf, -point, point, 20_000), 0.95, 1e-6);
  });

  it.each(DENSITY_IDS)('draws from %s follow its density', (id) => {
    const random = new Random(1);
    const draws = list(50_000, () => density(id).draw(random));
    for (const x of [-1.5, -0.9, -0.4, 0, 0.3, 0.8, 1.6]) {
      const expected = integrate(density(id).pdf, -40, x, 40_000);
      expectClose(draws.filter((draw) => draw <= x).length / draws.length, expected, 0.009);
    }
  });

  it('refuses another letter', () => expectError(() => density('z'), 'invalid-input', /'a' to 'r'/));
});

describe('mixtures', () => {
  it('are the sources times a mixing whose condition is in [1, 2], the same for a seed', () => {
    for (const { data, sources, mixing } of [
      benchmarkMixture({ components: 5, rows: 30, seed: 4 }),
      simulatedRecording(),
    ]) {
      const { values } = svd(mixing);
      expect(values[0] <= 2 && values.at(-1) >= 1).toBe(true);
      expectClose(data, times(sources, transposed(mixing)));
    }
    expect(benchmarkMixture({ seed: 4 })).toEqual(benchmarkMixture({ seed: 4 }));
    expect(benchmarkMixture({ seed: 4 }).data).not.toEqual(benchmarkMixture({ seed: 5 }).data);
    expectClose(covariance(simulatedRecording().sources), eye(4), 0.06);
  });

  it('take one density, a list, or any of the 18', () => {
    expect(benchmarkMixture({ densities: 'c', components: 3 }).densities).toEqual(['c', 'c', 'c']);
    expect(new Set(benchmarkMixture({ components: 200, rows: 1 }).densities).size).toBe(18);
    expectError(() => benchmarkMixture({ densities: ['a'], components: 2 }), 'invalid-option', /lists 1 for 2/);
  });
});

describe('the Amari index', () => {
  const of = (gain, scaling) => amariIndex(gain, eye(gain.length), { scaling });

  it('has its known values on each scale', () => {
    const scalings = ['kernel-ica', 'normalized', 'rows'];
    expect(
      scalings.map((scaling) =>
        of(
          [
            [0, -3, 0],
            [0, 0, 2],
            [5, 0, 0],
          ],
          scaling,
        ),
      ),
    ).toEqual([0, 0, 0]);
    expect(
      scalings.map((scaling) =>
        of(
          grid(4, 4, () => 1),
          scaling,
        ),
      ),
    ).toEqual([3, 1, 1]);
    expect(scalings.map((scaling) => of([[2]], scaling))).toEqual([0, 0, 0]);
    expectClose(
      [
        of([
          [1, 0.1],
          [0.2, 1],
        ]),
        of([
          [1, 0.1],
          [2, 10],
        ]),
        of(rotation(0.3)),
      ],
      [0.15, 0.2025, Math.tan(0.3)],
    );
  });

  it('ignores order and signs', () => {
    const gain = gaussian(3, 3);
    expectClose(of([2, 0, 1].map((i) => [-gain[i][1], gain[i][0], gain[i][2]])), of(gain));
  });

  it('refuses a zero row and unequal shapes', () => {
    expectError(
      () =>
        of([
          [1, 1],
          [0, 0],
        ]),
      'degenerate-data',
      /row 1/,
    );
    expectError(() => amariIndex(eye(2), eye(3)), 'invalid-input', /2 × 2.*3 × 3/);
  });
});
