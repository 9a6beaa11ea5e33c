// The default importance weights: a smooth log ratio from logistic regression, then a tilt that brings the weighted
// means of its features to the test sample's. The tilt removes what luck and the ridges left unbalanced.

import type { Block } from '../../../bindings/block.js';
import { clamp } from '../../../bindings/entrywise.js';
import { multiply } from '../../../bindings/products.js';
import { addScaled, elementary, rowSums, shiftScale, sum } from '../../../bindings/vector.js';
import { allocate, loadVector, requireMemory, scope, zeros } from '../../../bindings/workspace.js';
import type { Reporter } from '../../core/diagnostics.js';
import { count } from '../../core/errors.js';
import { range, sumOf } from '../../core/lists.js';
import type { Random } from '../../core/random.js';
import { eachTile } from '../../numerics/tiles.js';
import { type EncodedSamples, spreadColumns } from '../points.js';
import { tiltToMeans } from '../tilt.js';
import { fitDiscriminant } from './discriminant.js';
import { weightFeatures } from './features.js';

/** Of each sample, in the logistic regression. The tilt sees all rows. */
const FITTED_ROWS = 4000;
/** The tilt's ridges, as the ratio of an outcome's noise variance to that of its coefficient on one feature. */
const [LINEAR_RIDGE, CURVED_RIDGE] = [1, 30];

export interface Balancing {
  /** The share of probability that the two distributions have in common, from 0 to 1. */
  readonly overlap: number;
  /** One for each denominator row, with mean 1. */
  readonly weights: () => Float64Array;
}

/** Good within the scope in which it was made. */
export function balancing(
  caller: string,
  { encoding, numerator, denominator }: EncodedSamples,
  random: Random,
  report: Reporter,
): Balancing {
  const [train, test] = [denominator, numerator].map((points) => spreadColumns(points, FITTED_ROWS));
  const sample = allocate(train.rows, train.cols + test.cols);
  sample.columnRange(0, train.cols).assign(train);
  sample.columnRange(train.cols, test.cols).assign(test);
  const features = weightFeatures(encoding, sample, random);
  const size = sumOf(features.groups);
  requireMemory(
    size * (2 * sample.cols + denominator.cols + 6 * size),
    `${caller} on ${count(denominator.cols, 'row')}`,
    'Use fewer rows or columns',
  );
  report('fitting the ratio', 0, 2);
  const { logRatios, overlap } = scope(() => {
    const values = features.of(sample);
    const { coefficients, intercept } = fitDiscriminant(values, train.cols, features.groups);
    const logRatios = (of: Block): Block => shiftScale(multiply(loadVector(coefficients), of), intercept, 1);
    const common = (own: Block, sign: number): number =>
      sum(elementary('exp', clamp(shiftScale(logRatios(own), 0, sign), -300, 0))) / own.cols;
    return {
      logRatios,
      overlap:
        (common(values.columnRange(0, train.cols), 1) + common(values.columnRange(train.cols, test.cols), -1)) / 2,
    };
  });
  const weights = (): Float64Array =>
    scope(() => {
      report('balancing', 1, 2);
      const means = zeros(1, size);
      eachTile(numerator.cols, 2048, (first, rows) =>
        addScaled(means, 1 / numerator.cols, loadVector(rowSums(features.of(numerator.columnRange(first, rows))))),
      );
      const values = features.of(denominator);
      const perRow = 1 / denominator.cols + 1 / numerator.cols;
      const ridges = range(size).map((k) => perRow * (k < train.rows ? LINEAR_RIDGE : CURVED_RIDGE));
      return tiltToMeans(values, means.read(), {
        ridges,
        offsets: logRatios(values),
        tolerance: 1e-3 * perRow,
      }).weights.read();
    });
  return { overlap, weights };
}
