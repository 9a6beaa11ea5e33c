// Nam, "Density ratio approaches to multi-label classification and outlier detection", chapter 5, and
// "Anomaly detection by deep direct density ratio estimation".

import { requireMemory, scope } from '../../../bindings/workspace.js';
import { makeDiagnostics, notConverged, reporter, type Warning } from '../../core/diagnostics.js';
import { count, MercerError } from '../../core/errors.js';
import { sumOf } from '../../core/lists.js';
import { readOptions } from '../../core/options.js';
import { Random } from '../../core/random.js';
import type { RatioSamples } from '../../core/samples.js';
import { type NeuralRatio, neuralRatioModel } from '../../models/neural/neural-ratio.js';
import { loadRows, readRowsFor, type Rows } from '../../models/neural/rows.js';
import { capacityFor, networkMemory, openNetwork, predict, softplus } from '../../neural/forward.js';
import { sizeOf } from '../../neural/layers.js';
import { storeNetwork } from '../../neural/stored.js';
import { learnedParameters, openTrainee, readParameters } from '../../neural/training/backward.js';
import { diverged, sampler, train, type Trained } from '../../neural/training/loop.js';
import { addGradient, type Batch, lossOn } from './batches.js';
import { readRatioRows, requireSingleRange } from './inputs.js';
import { makeLoss } from './losses.js';
import { type NeuralRatioOptions, neuralRatioRules } from './options.js';
import { chooseStart, firstLearned } from './start.js';

export interface NeuralRatioFit extends NeuralRatio {
  /** The loss that was minimised. */
  readonly loss: 'kliep' | 'ulsif' | 'basu' | 'custom';
  /** That loss on the held-out rows, if there were any. A ratio of 1 everywhere scores 1 (KLIEP), −1 (uLSIF) or 0 (Basu). */
  readonly heldOutLoss: number | undefined;
  /** The mean ratio over the denominator, which is 1 for the true ratio. */
  readonly meanRatio: number;
}

const CALLER = 'neuralRatio';
/** More held-out rows would slow each check, and no longer change the choice. */
const MOST_HELD_OUT = 5000;
/** Enough for `meanRatio` to two digits. */
const MOST_AVERAGED = 10_000;
const FEW_ROWS = 20;

/** Indices into the rows of both samples, each sample's in a random order. */
function split(tables: readonly Rows[], share: number, random: Random): { all: Batch; heldOut: Batch; fitted: Batch } {
  const all = tables.map(({ rows }, side) => random.permutation(rows).map((i) => i + side * tables[0].rows));
  const sizes = tables.map(({ rows }) =>
    share === 0 ? 0 : Math.min(rows - 1, MOST_HELD_OUT, Math.ceil(share * rows)),
  );
  return {
    all,
    heldOut: all.map((order, side) => order.slice(0, sizes[side])),
    fitted: all.map((order, side) => order.slice(sizes[side])),
  };
}

function warningsOf({ converged, iterations }: Trained, fewest: number, meanRatio: number): Warning[] {
  const warnings = converged
    ? []
    : [notConverged(CALLER, iterations, 'The held-out loss was still falling. Raise maxIterations or learningRate.')];
  if (fewest < FEW_ROWS) {
    const message = `A sample has only ${count(fewest, 'row')}, too few to train a network on. Use ulsif, or metaRatio if you have related data sets.`;
    warnings.push({ code: 'few-rows', message });
  }
  if (!(meanRatio > 1 / 2 && meanRatio < 2)) {
    const message = `The ratio averages ${meanRatio.toPrecision(2)} over the denominator, not 1, so trust its order more than its size. The samples may hardly overlap, or learningRate may be too high.`;
    warnings.push({ code: 'unnormalized', message });
  }
  return warnings;
}

/**
 * The ratio of two densities, p(numerator)/p(denominator), as a neural network. It learns its own features, so it
 * suits images and wide tables, where a kernel does poorly. To find outliers, pass the clean rows as the numerator:
 * a small ratio marks an outlier.
 *
 * @example
 * const model = neuralRatio({ numerator: cleanImages, denominator: newImages }, { shape: [28, 28] });
 * const strangeness = model.logRatio(newImages).map((value) => -value);
 */
export function neuralRatio(samples: RatioSamples, options?: NeuralRatioOptions): NeuralRatioFit {
  const given = readOptions(CALLER, options, neuralRatioRules);
  const {
    start,
    loss: choice = 'kliep',
    optimizer = 'adam',
    learningRate = optimizer === 'adam' ? 1e-3 : 0.02,
    batchSize = 64,
  } = given;
  if (given.power !== undefined && choice !== 'basu')
    throw new MercerError(
      'invalid-option',
      `${CALLER}: power belongs to Basu's loss. Add loss: 'basu', or leave it out.`,
    );
  const loss = makeLoss(choice, given.power ?? 0.5);
  const read = readRatioRows(CALLER, samples);
  const tables = start
    ? [samples.numerator, samples.denominator].map((X, side) => readRowsFor(read[side].argument, X, start.encoding))
    : read;
  const { encoding, architecture, parameters } = chooseStart(tables, given);
  const learnsFrom = firstLearned(architecture, given.frozen ?? 0);

  const random = new Random(given.seed);
  const sizes = tables.map(({ rows }) => rows);
  const { holdOut = Math.min(...sizes) >= 1000 ? 0.1 : 0.2 } = given;
  const { all, heldOut, fitted } = split(tables, holdOut, random);
  const drawn = fitted.map(({ length }) => Math.min(batchSize, length));
  const capacity = capacityFor(architecture, sumOf(drawn));
  const memory = networkMemory(architecture, capacity);
  // Weights, gradients, two moments, their average, the best so far, and copies on the way in and out.
  const need = sumOf(sizes) * (sizeOf(architecture.shape) / 2 + 3) + 2 * memory.batches + 11 * memory.parameters;
  requireMemory(
    need,
    `${CALLER} on ${count(sumOf(sizes), 'row')} with ${count(2 * memory.parameters, 'weight')}`,
    'Use fewer rows or a narrower network',
  );

  return scope(() => {
    const rows = loadRows(encoding, tables);
    requireSingleRange(CALLER, rows.view());
    const trainee = openTrainee(openNetwork(architecture, parameters(random), capacity), learnsFrom);
    const samplers = fitted.map((indices) => sampler(indices, random));
    const trained = train({
      caller: CALLER,
      parameters: learnedParameters(trainee),
      nextBatch: () =>
        addGradient(
          trainee,
          rows,
          samplers.map((draw, side) => draw(drawn[side])),
          loss,
          random,
        ),
      heldOutLoss: holdOut > 0 ? () => lossOn(trainee, rows, heldOut, loss) : undefined,
      // A check then costs at most a fifth of the steps between two.
      interval: Math.max(10, Math.ceil((2 * (heldOut[0].length + heldOut[1].length)) / sumOf(drawn))),
      average: given.average ?? true,
      patience: given.patience ?? 20,
      minIterations: 0,
      maxIterations: given.maxIterations ?? 5000,
      optimizer,
      learningRate,
      momentum: given.momentum ?? (optimizer === 'adam' ? 0.9 : 0),
      weightDecay: given.weightDecay ?? 1e-4,
      report: reporter(given),
    });
    const ratios = predict(trainee, rows, all[1].slice(0, MOST_AVERAGED)).map(softplus);
    const meanRatio = sumOf(ratios) / ratios.length;
    if (!Number.isFinite(meanRatio)) throw diverged(CALLER, trained.iterations, learningRate);
    return neuralRatioModel({
      method: CALLER,
      encoding,
      network: storeNetwork(architecture, readParameters(trainee)),
      loss: typeof choice === 'string' ? choice : ('custom' as const),
      heldOutLoss: trained.heldOutLoss,
      meanRatio,
      diagnostics: makeDiagnostics(
        trained.converged,
        trained.iterations,
        warningsOf(trained, Math.min(...sizes), meanRatio),
      ),
    });
  });
}
