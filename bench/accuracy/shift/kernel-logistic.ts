// The toy shift of Yamada, "Kernel Methods and Frequency Domain Independent Component Analysis for Robust Speaker
// Identification", table 4.1. Its figures fit agreement with the optimal rule, not accuracy on sampled labels.

import { range } from '../../../src/core/lists.js';
import { Random } from '../../../src/datasets/index.js';
import { kernelLogistic, type KernelLogisticOptions, ulsif } from '../../../src/index.js';
import { atLeast, estimate, type Figure, within } from '../figures.js';

const margin = ([u, v]: number[]): number => u - Math.min(0, v);

function agreements(seed: number): number[] {
  const random = new Random(seed);
  const near = (mean: number, variance: number): number => mean + Math.sqrt(variance) * random.normal();
  const train = range(1000).map(() => [near(2 * random.sign(), 0.5), near(2.5, 2.5)]);
  const test = range(2000).map(() => [near(2 * random.sign() - 1.5, 0.5), near(-0.5, 0.5)]);
  const labels = train.map((x) => random.uniform() < (1 + Math.tanh(margin(x))) / 2);
  const weights = ulsif({ numerator: test, denominator: train }, { seed }).ratio(train);
  const variants: KernelLogisticOptions[] = [{ regularization: 1e-6 }, { regularization: 1, weights }, {}, { weights }];
  return variants.map((options) => {
    const predicted = kernelLogistic(train, labels, { kernel: 'linear', standardize: false, ...options }).predict(test);
    return (100 * predicted.filter((label, i) => label === margin(test[i]) > 0).length) / test.length;
  });
}

export function* weightedLogisticExperiment(): Generator<Figure> {
  const runs = range(20).map(agreements);
  const [plain, weighted, tunedPlain, tunedWeighted] = range(4).map((k) => estimate(runs.map((run) => run[k])));
  yield { what: 'KLR, δ = 1e-6: agreement, %', ours: plain, published: 93.6, bar: within(plain, 92.6, 94.6) };
  yield { what: 'IWKLR, δ = 1', ours: weighted, published: 96.1, bar: atLeast(weighted, 95.5) };
  yield { what: 'KLR with CV', ours: tunedPlain };
  yield {
    what: 'IWKLR with IWCV',
    ours: tunedWeighted,
    bar: { text: 'above KLR', met: tunedWeighted.mean > tunedPlain.mean },
  };
}
