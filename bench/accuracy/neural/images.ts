// Outliers among Fashion-MNIST's images, by the protocols of the two papers on neural ratios.

import { range } from '../../../src/core/lists.js';
import { auc } from '../../../src/datasets/index.js';
import { neuralRatio, type NeuralRatioOptions } from '../../../src/index.js';
import { atLeast, estimate, exactly, type Figure } from '../figures.js';
import { type Images, readFashion, SIDE } from './fashion.js';

/** VGG11 with the KLIEP loss, in table 1 of "Anomaly detection by deep direct density ratio estimation". */
const PUBLISHED = [98.4, 99.9, 98.5, 99.2, 98.3, 99.8, 95.7, 99.8, 99.8, 99.8];
/** As many as that paper takes, though with half its batch. The ten classes then need about 20 minutes. */
const VGG_STEPS = 1400;

/** The AUC in percent. The clean set is the training images of one class; the `inspected` test images take part unlabelled. */
function detect(
  train: Images,
  test: Images,
  clean: number,
  inspected: readonly number[],
  options: NeuralRatioOptions,
  margin = 0,
): number {
  const denominator = test.rows(inspected, margin);
  const model = neuralRatio({ numerator: train.rows(train.ofClass(clean), margin), denominator }, options);
  return (
    100 *
    auc(
      model.logRatio(denominator),
      inspected.map((image) => test.labels[image] === clean),
    )
  );
}

function allClasses(): (clean: number, options: NeuralRatioOptions) => number {
  const [train, test] = [readFashion('train'), readFashion('t10k')];
  return (clean, options) => detect(train, test, clean, range(test.labels.length), options);
}

export function* mlpExperiment(): Generator<Figure> {
  const score = allClasses();
  const scores = range(10).map((clean) => score(clean, {}));
  const [mean, worst] = [estimate(scores), exactly(Math.min(...scores))];
  yield {
    what: 'MLP, defaults: mean AUC of ten classes',
    ours: mean,
    published: '98.9 (VGG11)',
    bar: atLeast(mean, 97.5),
  };
  yield { what: 'MLP, defaults: worst class', ours: worst, published: '95.7 (VGG11)', bar: atLeast(worst, 91) };
}

export function* cnnExperiment(): Generator<Figure> {
  const [train, test] = [readFashion('train'), readFashion('t10k')];
  const shape = [32, 32];
  const recipes: Record<string, NeuralRatioOptions> = {
    "Nam's recipe": {
      shape,
      activation: 'sigmoid',
      loss: 'ulsif',
      optimizer: 'sgd',
      learningRate: 0.1,
      batchSize: 1,
      weightDecay: 0,
      holdOut: 0,
      average: false,
      maxIterations: 12_000,
      standardize: false,
    },
    defaults: { shape },
  };
  for (const [clean, outlier, bar] of [
    [0, 1, 95],
    [7, 9, 90],
  ]) {
    const inspected = [...test.ofClass(clean), ...test.ofClass(outlier).slice(0, 50)];
    for (const [name, options] of Object.entries(recipes)) {
      // A step on one pair of images is noisy, and so is the last of them.
      const ours = estimate(range(3).map((seed) => detect(train, test, clean, inspected, { ...options, seed }, 2)));
      yield {
        what: `Small CNN, ${name}: AUC for 50 of class ${String(outlier)} among 1,000 of class ${String(clean)}`,
        ours,
        bar: atLeast(ours, bar),
      };
    }
  }
}

export function* vggExperiment(): Generator<Figure> {
  const score = allClasses();
  const [vgg, mlp]: number[][] = [[], []];
  for (const clean of range(10)) {
    mlp.push(score(clean, {}));
    vgg.push(score(clean, { shape: [SIDE, SIDE], network: 'vgg', maxIterations: VGG_STEPS }));
    yield {
      what: `VGG of width 1/8, class ${String(clean)}: AUC`,
      ours: exactly(vgg[clean]),
      published: `${String(PUBLISHED[clean])}; our MLP ${mlp[clean].toFixed(1)}`,
    };
  }
  const [mean, gain] = [estimate(vgg), estimate(vgg.map((value, k) => value - mlp[k]))];
  yield { what: 'VGG of width 1/8: mean AUC', ours: mean, published: 98.9, bar: atLeast(mean, 98.4) };
  yield { what: 'Its gain over the MLP', ours: gain, bar: { text: 'above 0', met: gain.mean > 0 } };
}
