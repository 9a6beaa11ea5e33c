// Nonnegative sources under a Gaussian mixing. Yuan's thesis has no figures for this, so the bars are our own.

import { range } from '../../../src/core/lists.js';
import { tabulate } from '../../../src/core/matrix.js';
import { Random } from '../../../src/datasets/index.js';
import { fastICA, nonnegativeICA, type NonnegativeICAOptions } from '../../../src/index.js';
import { atLeast, atMost, type Estimate, exactly, type Figure, medianOf } from '../figures.js';
import { interference, mix } from './scores.js';

const LEVELS = [0, 1, 2, 5].map((level) => level / Math.sqrt(3.5));

function exponentialError(n: number, options: NonnegativeICAOptions | 'fastICA'): Estimate {
  const errors = range(20).map((seed) => {
    const random = new Random(seed, 1);
    const mixing = tabulate(n, n, () => random.normal());
    const X = mix(
      tabulate(2000, n, () => random.exponential()),
      mixing,
    );
    return interference(
      (options === 'fastICA' ? fastICA(X) : nonnegativeICA(X, { ...options, seed })).unmixing,
      mixing,
    );
  });
  return medianOf(errors.map((error) => 1000 * error));
}

/** Of 100 mixings of a sample that lists every combination of the levels, and so is exactly independent. */
function exactRuns(n: number, options: NonnegativeICAOptions, mostSteps: number): Estimate {
  const sources = tabulate(4 ** n, n, (t, j) => LEVELS[Math.floor(t / 4 ** j) % 4]);
  const exact = range(100).filter((seed) => {
    const random = new Random(seed, 1);
    const mixing = tabulate(n, n, () => random.normal());
    const { unmixing, diagnostics } = nonnegativeICA(mix(sources, mixing), { ...options, seed });
    return interference(unmixing, mixing) < 1e-12 && diagnostics.iterations <= mostSteps;
  });
  return exactly(exact.length);
}

export function* nonnegativeExperiment(): Generator<Figure> {
  const cases: [NonnegativeICAOptions | 'fastICA', Record<number, number | undefined>][] = [
    [
      { method: 'newton', restarts: 0 },
      { 2: undefined, 3: 3, 5: 6, 10: undefined },
    ],
    [{ method: 'fastica' }, { 2: 2, 3: undefined, 5: undefined, 10: undefined }],
    [{ method: 'pca' }, { 3: 5 }],
    ['fastICA', { 2: undefined, 3: undefined, 5: undefined, 10: undefined }],
  ];
  for (const [options, bars] of cases) {
    for (const [n, bar] of Object.entries(bars)) {
      const ours = exponentialError(Number(n), options);
      const name = options === 'fastICA' ? options : `'${String(options.method)}'`;
      yield {
        what: `${name}, ${n} sources: median interference × 1000`,
        ours,
        bar: bar === undefined ? undefined : atMost(ours, bar),
      };
    }
  }
  for (const n of [2, 3, 4]) {
    const faces = exactRuns(n, { method: 'fastica', slack: 1e-8 }, (n * (n - 1)) / 2);
    yield {
      what: `'fastica', grid of ${String(n)}: exact within n(n − 1)/2 steps, of 100`,
      ours: faces,
      bar: atLeast(faces, n < 4 ? 100 : 99),
    };
    const newton = exactRuns(n, {}, Infinity);
    yield { what: `'newton', grid of ${String(n)}: exact, of 100`, ours: newton, bar: atLeast(newton, 100) };
  }
}
