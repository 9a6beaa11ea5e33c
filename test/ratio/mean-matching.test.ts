import { expect, it } from 'vitest';
import { kernelMeanMatching, Matrix } from '../../src/index.js';
import { runMatchingJob } from '../../src/ratio/mean-matching/jobs.js';
import {
  mergeSums,
  mergeWeights,
  planMatching,
  samplesNeeded,
  sumsJob,
  weightsJob,
} from '../../src/ratio/mean-matching/plan.js';
import { expectClose, expectError, gaussian, list, mapped, mean, total, warningCodes } from '../support/plain.js';

const train = gaussian(60, 2, 1);
const test = mapped(gaussian(45, 2, 2), (value) => 0.7 * value + 0.5);
const weights = (samples, options) => Array.from(kernelMeanMatching(samples, options).weights);
const EXACT = { bandwidth: 1, regularization: 0, tolerance: 1e-11 };

it.each([
  [{}, [0.3926194, 0.6497989, 1.8699765], -3.0277030309],
  [{ bound: 1.5, slack: 0 }, [0.3998794, 1.1001206, 1.5], -2.9572742587],
])(
  'agrees with a general optimiser under %o, at a discrepancy that is not negative',
  (options, expected, objective) => {
    const [x, z] = [
      [0, 1, 2],
      [0.5, 1.5, 2.5, 2],
    ];
    const k = (a, b) => Math.exp(-((a - b) ** 2) / 2);
    const found = weights({ train: x, test: z }, { ...EXACT, ...options });
    expectClose([found], [expected], 1e-6);
    const value = total(
      x.map((a, i) => found[i] * (total(x.map((b, j) => k(a, b) * found[j])) / 2 - 3 * mean(z.map((b) => k(a, b))))),
    );
    expect(value).toBeCloseTo(objective, 9);
    expect((2 * value) / 9 + mean(z.flatMap((a) => z.map((b) => k(a, b))))).toBeGreaterThan(0);
  },
);

it('counts copies of the training rows', () => {
  expectClose([weights({ train, test: train }, EXACT)], [list(60, () => 1)], 1e-9);
  expectClose([weights({ train: [0, 1, 2], test: [0, 0, 0, 2, 2, 0] }, EXACT)], [[2, 0, 1]], 1e-8);
});

it('draws enough samples, and gives missed rows their own', () => {
  expect([100, 50, 33, 25].map((m) => samplesNeeded(500, m, 1e-3))).toEqual([35, 70, 105, 139]);
  const result = kernelMeanMatching({ train, test }, { method: 'vfkmm', samples: 1, normalize: true });
  expect(result.problems).toBe(4);
  expect(mean(result.weights)).toBeCloseTo(1, 12);
});

it('reduces each ensemble to the method that it is made of', () => {
  const plain = weights({ train, test });
  for (const method of ['test-ensemble', 'train-ensemble'])
    expect(weights({ train, test }, { method, parts: 1 })).toEqual(plain);
  expect(weights({ train, test }, { method: 'evfkmm', parts: 1 })).toEqual(
    weights({ train, test }, { method: 'vfkmm' }),
  );
  const free = { regularization: 50, slack: 1, tolerance: 1e-12 };
  expectClose(
    [weights({ train, test }, { ...free, method: 'test-ensemble', parts: 4 })],
    [weights({ train, test }, free)],
    1e-9,
  );
});

it('gives the same bits from cloned jobs that end in any order', () => {
  const solver = {
    bandwidth: 1,
    regularization: 1,
    bound: 1000,
    slack: undefined,
    tolerance: 1e-7,
    maxIterations: 500,
  };
  const plan = planMatching(
    Matrix.from(train),
    Matrix.from(test),
    { method: 'evfkmm', parts: 3, sampleSize: 20, samples: 5, seed: 1 },
    solver,
  );
  const run = (arrange, send) => {
    const all = (jobs, jobAt) => arrange(list(jobs.length)).map((number) => send(runMatchingJob(send(jobAt(number)))));
    const means = mergeSums(
      plan,
      all(plan.shards, (number) => sumsJob(plan, number)),
    );
    return Array.from(mergeWeights(plan, [all(plan.problems, (number) => weightsJob(plan, means, number))]));
  };
  const same = (value) => value;
  expect(run((numbers) => numbers.reverse(), structuredClone)).toEqual(run(same, same));
});

it.each(['plain', 'test-ensemble', 'train-ensemble', 'vfkmm', 'evfkmm'])(
  '%s moves the mean towards the test rows, in any units',
  (method) => {
    const found = weights({ train, test }, { method, parts: 2, normalize: true });
    const gap = (shares) => Math.abs(mean(train.map(([u], i) => u * shares[i])) - mean(test.map(([u]) => u)));
    expect(gap(found)).toBeLessThan(gap(list(60, () => 1)) / 2);
    const moved = (rows) => rows.map(([u, v]) => [1e6 * u + 1e9, 1e-6 * v]);
    expectClose(
      [weights({ train: moved(train), test: moved(test) }, { method, parts: 2, normalize: true })],
      [found],
      1e-4,
    );
  },
);

it('answers awkward samples, or names the cause', () => {
  expect(warningCodes(kernelMeanMatching({ train, test }))).toEqual([]);
  expect(warningCodes(kernelMeanMatching({ train, test: mapped(test, (value) => value + 50) }))).toEqual([
    'poor-overlap',
  ]);
  expect(warningCodes(kernelMeanMatching({ train: ['a', 'b', 'a'], test: ['a', 'c', 'b'] }))).toEqual([
    'unseen-category',
  ]);
  const [first, second, third] = weights({ train: [1, 1, 5], test: [1, 2] });
  expect(first).toBeCloseTo(second, 9);
  expect(first).toBeGreaterThan(third);
  expectClose([weights({ train: [3, 3], test: [3, 3] }, { normalize: true })], [[1, 1]]);
  expect(weights({ train: train.map(([a, b]) => ({ a, b })), test: test.map(([a, b]) => ({ b, a })) })).toEqual(
    weights({ train, test }),
  );
  expectError(() => weights({ train, test: [1, 2] }), 'invalid-input', /1 column, but train has 2/);
  expectError(() => weights({ train, test }, { bound: 0.5, slack: 0.1 }), 'invalid-option', /Raise bound or slack/);
});
