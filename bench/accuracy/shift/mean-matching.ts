// The protocol of Chandra, Haque, Khan and Aggarwal, "Efficient Sampling-based Kernel Mean Matching", on Gaussian rows.

import { range, sumOf, sumOver } from '../../../src/core/lists.js';
import { Random } from '../../../src/datasets/index.js';
import { kernelMeanMatching, type KernelMeanMatchingOptions } from '../../../src/index.js';
import { momentsOf } from '../../../src/numerics/encoding.js';
import { atLeast, type Estimate, estimate, type Figure, within } from '../figures.js';

const VARIANTS: Record<string, KernelMeanMatchingOptions> = {
  'Plain, no ridge': { regularization: 0 },
  'Training ensemble, no ridge': { regularization: 0, method: 'train-ensemble' },
  'VFKMM, no ridge': { regularization: 0, method: 'vfkmm' },
  'EVFKMM, no ridge': { regularization: 0, method: 'evfkmm' },
  'Plain (the default)': {},
  VFKMM: { method: 'vfkmm' },
};

/** ln NMSE of each variant, and last of equal weights. */
function logErrors(seed: number): number[] {
  const random = new Random(seed);
  const rows = range(10_000).map(() => range(10).map(() => random.normal()));
  const distances = Float64Array.from(rows, (row) => Math.hypot(...row));
  const { deviation } = momentsOf(distances);
  const truth = distances.map((distance) => Math.exp(distance / deviation));
  const turns = truth.map((weight) => weight * random.exponential());
  const order = range(rows.length).sort((a, b) => turns[a] - turns[b]);
  const [train, test] = [order.slice(0, 500), order.slice(500)].map((part) => part.map((i) => rows[i]));
  const wanted = order.slice(0, 500).map((i) => truth[i]);
  const found = Object.values(VARIANTS).map(
    (options) => kernelMeanMatching({ train, test }, { ...options, seed }).weights,
  );
  return [...found, wanted.map(() => 1)].map((weights) => {
    const [total, wantedTotal] = [sumOf(weights), sumOf(wanted)];
    return Math.log(sumOver(500, (i) => (weights[i] / total - wanted[i] / wantedTotal) ** 2) / 500);
  });
}

export function* meanMatchingExperiment(): Generator<Figure> {
  const runs = range(5).map(logErrors);
  for (const [k, name] of [...Object.keys(VARIANTS), 'Equal weights'].entries())
    yield { what: `${name}: ln NMSE`, ours: estimate(runs.map((run) => run[k])) };
  const gain = (better: number, worse: number): Estimate => estimate(runs.map((run) => run[worse] - run[better]));
  yield { what: 'VFKMM below plain, no ridge', ours: gain(2, 0), bar: atLeast(gain(2, 0), 0.1) };
  yield { what: 'VFKMM below the training ensemble', ours: gain(2, 1), bar: atLeast(gain(2, 1), 0.1) };
  yield { what: 'EVFKMM below VFKMM', ours: gain(3, 2), bar: within(gain(3, 2), -0.2, 0.2) };
  yield { what: 'The default below equal weights', ours: gain(4, 6), bar: atLeast(gain(4, 6), 0.2) };
}
