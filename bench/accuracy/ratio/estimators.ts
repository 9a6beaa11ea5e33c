// uLSIF, KLIEP and its mixtures on the synthetic cases of their papers.

import { range, sumOf, sumOver } from '../../../src/core/lists.js';
import { auc, Random } from '../../../src/datasets/index.js';
import { kliep, mixtureKliep, type RatioModel, type RatioSamples, ulsif } from '../../../src/index.js';
import { atLeast, atMost, estimate, type Figure, within } from '../figures.js';

type Fit = (samples: RatioSamples, seed: number) => RatioModel;

export function* ulsifExperiment(): Generator<Figure> {
  const grid = range(241).map((k) => -6 + k / 20);
  const [p, q] = [0, 0.5].map((mean) => grid.map((x) => Math.exp(-((x - mean) ** 2) / 2)));
  for (const [alpha, divergence, slack, errorBar] of [
    [0, 0.142, 0.06, 0.35],
    [0.5, 0.0295, 0.01, 0.1],
  ]) {
    const mixed = p.map((density, k) => alpha * density + (1 - alpha) * q[k]);
    const runs = range(40).map((seed) => {
      const random = new Random(seed, 1);
      const [numerator, denominator] = [0, 0.5].map((mean) => range(500).map(() => mean + random.normal()));
      const model = ulsif({ numerator, denominator }, { alpha, seed });
      const ratios = model.ratio(grid);
      return [
        model.divergence,
        Math.sqrt(sumOver(grid.length, (k) => mixed[k] * (ratios[k] - p[k] / mixed[k]) ** 2) / sumOf(mixed)),
      ];
    });
    const [found, error] = range(2).map((k) => estimate(runs.map((run) => run[k])));
    yield {
      what: `α = ${String(alpha)}: Pearson divergence`,
      ours: found,
      published: divergence,
      bar: within(found, divergence - slack, divergence + slack),
    };
    yield { what: `α = ${String(alpha)}: RMS error of the ratio`, ours: error, bar: atMost(error, errorBar) };
  }
}

/** The mean squared difference, in millionths, once both are scaled to sum to 1. */
function normalizedError(estimated: ArrayLike<number>, truth: readonly number[]): number {
  const [first, second] = [sumOf(estimated), sumOf(truth)];
  return (1e6 * sumOver(truth.length, (i) => (estimated[i] / first - truth[i] / second) ** 2)) / truth.length;
}

function correlatedError(fit: Fit, rows: number): Figure['ours'] {
  return estimate(
    range(30).map((seed) => {
      const random = new Random(seed, 1);
      const denominator = range(rows).map(() => range(2).map(() => 1 + Math.sqrt(10) * random.normal()));
      const numerator = range(1000).map(() => {
        const x = Math.sqrt(1.5) * random.normal();
        return [x, x / 1.5 + Math.sqrt(2.5 - 1 / 1.5) * random.normal()];
      });
      const truth = denominator.map(([x, y]) =>
        Math.exp(((x - 1) ** 2 + (y - 1) ** 2) / 20 - (2.5 * x * x - 2 * x * y + 1.5 * y * y) / 5.5),
      );
      return normalizedError(fit({ numerator, denominator }, seed).ratio(denominator), truth);
    }),
  );
}

function flatError(seed: number): number {
  const random = new Random(seed, 1);
  const draw = (mean: number, variance: number): number[] => {
    const point = [mean + Math.sqrt(variance) * random.normal(), 1.5e-8 * random.normal()];
    return random.sign() > 0 ? point : point.reverse();
  };
  const [numerator, denominator] = [range(1000).map(() => draw(2, 1)), range(100).map(() => draw(1, 2))];
  const truth = denominator.map(([x, y]) => Math.exp((x + y - 1) ** 2 / 4 - (x + y - 2) ** 2 / 2));
  return normalizedError(
    mixtureKliep({ numerator, denominator }, { method: 'ppca', components: 2, rank: 1, seed }).ratio(denominator),
    truth,
  );
}

function twonormAUC(fit: Fit, seed: number): number {
  const random = new Random(seed, 1);
  const draw = (sign: number): number[] => range(20).map(() => (2 * sign) / Math.sqrt(20) + random.normal());
  const inlier = range(3675).map((i) => i < 3500);
  const [numerator, denominator] = [range(200).map(() => draw(1)), inlier.map((usual) => draw(usual ? 1 : -1))];
  return 100 * auc(fit({ numerator, denominator }, seed).logRatio(denominator), inlier);
}

export function* kliepExperiment(): Generator<Figure> {
  const plain: Fit = (samples, seed) => kliep(samples, { seed });
  const gaussian: Fit = (samples, seed) => mixtureKliep(samples, { seed });
  const single =
    (update: 'moments' | 'exact'): Fit =>
    (samples) =>
      mixtureKliep(samples, { components: 1, regularization: 1e-6, update });
  const what = 'Correlated Gaussians, error × 10⁶';
  const [kernels, one, tuned] = [plain, single('moments'), gaussian].map((fit) => correlatedError(fit, 100));
  yield { what: `${what}: kliep`, ours: kernels, bar: atMost(kernels, 200) };
  yield {
    what: `${what}: kliep, holding out the numerator only`,
    ours: correlatedError((samples, seed) => kliep(samples, { seed, holdOut: 'numerator' }), 100),
  };
  yield { what: `${what}: one Gaussian`, ours: one, bar: atMost(one, 30) };
  yield { what: `${what}: tuned mixture`, ours: tuned, bar: { text: 'below kliep', met: tuned.mean < kernels.mean } };
  for (const update of ['moments', 'exact'] as const)
    yield {
      what: `The same at 2,000 denominator rows: update '${update}'`,
      ours: correlatedError(single(update), 2000),
    };
  const flat = estimate(range(30).map(flatError));
  yield { what: 'Points on two axes, error × 10⁶: PPCA', ours: flat, bar: atMost(flat, 40) };
  for (const [name, fit, published] of [
    ['kliep', plain, 70.1],
    ['Gaussian mixture', gaussian, 70.6],
    ['PPCA mixture', (samples, seed) => mixtureKliep(samples, { method: 'ppca', seed }), 85.1],
  ] satisfies [string, Fit, number][]) {
    const ours = estimate(range(10).map((seed) => twonormAUC(fit, seed)));
    yield { what: `twonorm, AUC × 100: ${name}`, ours, published, bar: atLeast(ours, published) };
  }
}
