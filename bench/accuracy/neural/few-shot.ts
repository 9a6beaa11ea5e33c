// Ratios from a few rows: sections 5.2 and 5.3 of Kumagai, Iwata and Fujiwara.

import { range, sumOf } from '../../../src/core/lists.js';
import { auc, Random } from '../../../src/datasets/index.js';
import { type MetaRatio, metaRatio, type MetaRatioOptions, ulsif } from '../../../src/index.js';
import { atLeast, atMost, type Estimate, estimate, exactly, type Figure } from '../figures.js';
import { readFashion, SIDE } from './fashion.js';

type Table = number[][];
type Ratio = (rows: Table) => ArrayLike<number>;
interface Trial {
  readonly pair: readonly [number, number];
  readonly support: { readonly numerator: Table; readonly denominator: Table };
  readonly query: readonly [Table, Table];
}

const ALPHA = 0.5;

/** The support and the query never share a row, even where a data set is paired with itself. */
function drawTrial(targets: readonly Table[], pair: readonly [number, number], size: number, random: Random): Trial {
  const first = random.permutation(targets[pair[0]].length).map((i) => targets[pair[0]][i]);
  const second =
    pair[0] === pair[1] ? first : random.permutation(targets[pair[1]].length).map((i) => targets[pair[1]][i]);
  return {
    pair,
    support: { numerator: first.slice(0, size), denominator: second.slice(size, 2 * size) },
    query: [first.slice(2 * size), second.slice(2 * size)],
  };
}

/** J of each trial. */
function errors(trials: readonly Trial[], fit: (trial: Trial) => Ratio): number[] {
  return trials.map((trial) => {
    const ratio = fit(trial);
    const [top, bottom] = trial.query.map((rows) => Array.from(ratio(rows)));
    return (
      sumOf(top.map((r) => (ALPHA * r * r) / 2 - r)) / top.length +
      sumOf(bottom.map((r) => ((1 - ALPHA) * r * r) / 2)) / bottom.length
    );
  });
}

function metaErrors(trials: readonly Trial[], model: MetaRatio): number[] {
  return errors(trials, ({ support }) => model.adapt(support).ratio);
}

/** The paper's baseline: the median distance as the bandwidth, and the λ that does best on the test itself. */
function bestKernelErrors(trials: readonly Trial[]): number[] {
  const runs = [1e-4, 1e-3, 1e-2, 0.1, 1].map((regularization) =>
    errors(trials, ({ support }) => {
      const rows = [...support.numerator, ...support.denominator];
      const distances = rows.flatMap((a, i) =>
        rows.slice(0, i).map((b) => Math.hypot(...a.map((value, j) => value - b[j]))),
      );
      const bandwidth = distances.sort((a, b) => a - b)[distances.length >> 1];
      const model = ulsif(support, { alpha: ALPHA, bandwidth, regularization, clip: 'coefficients' });
      return (X) => model.ratio(X);
    }),
  );
  return runs.reduce((best, run) => (sumOf(run) < sumOf(best) ? run : best));
}

function lead(ours: readonly number[], theirs: readonly number[]): Estimate {
  return estimate(ours.map((value, k) => theirs[k] - value));
}

function gaussianProblem(): { sources: Table[]; trials: Trial[]; trueRatio: (trial: Trial) => Ratio } {
  const random = new Random(0);
  const laws = range(700).map(() => ({ mean: 3 * random.uniform() - 1.5, deviation: 0.1 + 1.9 * random.uniform() }));
  const tables = laws.map(({ mean, deviation }) => range(300).map(() => [mean + deviation * random.normal()]));
  // Each of the 100 targets is the numerator against 20 of them, and the denominator as often.
  const trials = range(2000).map((k) => drawTrial(tables, [k % 100, (k + 5 * Math.floor(k / 100)) % 100], 10, random));
  const logDensity = (k: number, x: number): number =>
    -(((x - laws[k].mean) / laws[k].deviation) ** 2) / 2 - Math.log(laws[k].deviation);
  const trueRatio =
    ({ pair }: Trial): Ratio =>
    (rows) =>
      rows.map(([x]) => 1 / (ALPHA + (1 - ALPHA) * Math.exp(logDensity(pair[1], x) - logDensity(pair[0], x))));
  return { sources: tables.slice(100), trials, trueRatio };
}

export function* syntheticExperiment(): Generator<Figure> {
  const { sources, trials, trueRatio } = gaussianProblem();
  const [meta, kernel, truth] = [
    metaErrors(trials, metaRatio(sources, { supportSize: 10 })),
    bestKernelErrors(trials),
    errors(trials, trueRatio),
  ];
  const [ours, ahead, behind] = [estimate(meta), lead(meta, kernel), lead(truth, meta)];
  yield {
    what: 'Meta-learned J from 10 rows, 100 Gaussian targets',
    ours,
    published: -0.613,
    bar: atMost(ours, -0.613),
  };
  yield { what: 'Kernel RuLSIF at its best λ: J', ours: estimate(kernel), published: -0.559 };
  yield { what: 'Lead over kernel RuLSIF', ours: ahead, published: 0.054, bar: atLeast(ahead, 0.01) };
  yield { what: 'Distance behind the true ratio', ours: behind, bar: atLeast(behind, 0) };
}

export function* ablationExperiment(): Generator<Figure> {
  const { sources, trials } = gaussianProblem();
  const variants: [string, MetaRatioOptions, number?][] = [
    ["The paper's training", { nested: true, average: false }, -0.613],
    ['No latent vector', { latent: 0 }],
    ['Fixed weights', { adaptation: 'fixed' }],
    ['Fixed weights, refitted on the target', { adaptation: 'refit' }],
  ];
  for (const [name, options, published] of variants)
    yield {
      what: `${name}: J`,
      ours: estimate(metaErrors(trials, metaRatio(sources, { supportSize: 10, ...options }))),
      published,
    };
}

/** For each of six angles, ten data sets: 100 images of a class, turned and shrunk to 16 × 16. */
function rotatedFashion(): Table[][] {
  const { ofClass, pixel } = readFashion('train');
  const between = (image: number, y: number, x: number): number => {
    const [row, col] = [Math.floor(y), Math.floor(x)];
    const along = (line: number): number =>
      (col + 1 - x) * pixel(image, line, col) + (x - col) * pixel(image, line, col + 1);
    return (row + 1 - y) * along(row) + (y - row) * along(row + 1);
  };
  const classes = range(10).map(ofClass);
  return range(6).map((turn) => {
    const [cos, sin] = [Math.cos, Math.sin].map((f) => (f((turn * Math.PI) / 12) * SIDE) / 16);
    const view = (image: number): number[] =>
      range(256).map((k) => {
        const [y, x] = [(k >> 4) - 7.5, (k & 15) - 7.5];
        return between(image, (SIDE - 1) / 2 + cos * y + sin * x, (SIDE - 1) / 2 + cos * x - sin * y);
      });
    return classes.map((images) => images.slice(0, 100).map(view));
  });
}

export function* rotatedExperiment(): Generator<Figure> {
  const random = new Random(0);
  const byAngle = rotatedFashion();
  const [targets] = byAngle.splice(random.integer(6), 1);
  const others = random.permutation(50).map((k) => byAngle.flat()[k]);
  const model = metaRatio(others.slice(10), {
    validation: others.slice(0, 10),
    supportSize: [1, 5],
    standardize: false,
  });
  const trialsOf = (size: number, rounds: number): Trial[] =>
    range(100 * rounds).map((k) => drawTrial(targets, [k % 10, Math.floor(k / 10) % 10], size, random));

  const five = trialsOf(5, 2);
  const meta = metaErrors(five, model);
  const ahead = lead(meta, bestKernelErrors(five));
  yield { what: 'Rotated Fashion-MNIST, 5 rows: J', ours: estimate(meta), published: '−0.793 on digits' };
  yield { what: 'Lead over kernel RuLSIF', ours: ahead, bar: atLeast(ahead, 0.05) };
  for (const [size, published] of [
    [1, 83.53],
    [5, 97.54],
  ]) {
    const trials = trialsOf(size, 10);
    const ours = exactly(
      100 *
        auc(
          trials.map(({ support }) => model.adapt(support).divergence),
          trials.map(({ pair }) => pair[0] !== pair[1]),
        ),
    );
    yield {
      what: `Same or different, from ${String(size)} of each: AUC`,
      ours,
      published: `${String(published)} on digits`,
      bar: size === 1 ? atLeast(ours, 70) : undefined,
    };
  }
}
