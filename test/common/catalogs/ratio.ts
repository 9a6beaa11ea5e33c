// The catalog's entries for the exports on density ratios.

import * as mercer from '../../../src/index.js';
import { nearestNeighbours, nearestNeighboursRules } from '../../../src/linalg/neighbours.js';
import { kliepRules } from '../../../src/ratio/kliep/index.js';
import { mixtureKliepRules } from '../../../src/ratio/kliep/mixture.js';
import { mmdRules } from '../../../src/ratio/mmd.js';
import { ulsifRules } from '../../../src/ratio/ulsif/index.js';
import { detectDriftRules } from '../../../src/tasks/detect-drift.js';
import { importanceWeightsRules } from '../../../src/tasks/importance-weights.js';
import { scoreOutliersRules } from '../../../src/tasks/score-outliers.js';
import { gaussian } from '../../support/plain.js';

const TABLE = gaussian(60, 3, 5).map((row) => row.map((x) => Math.round(8 * x) / 8 + 0));

/** The rows of X, each column moved towards its first entry; or X itself, if that cannot be read. */
function squeezed(X) {
  try {
    const rows = mercer.Matrix.from(X).toArray();
    return rows.map((row) => row.map((value, j) => 0.75 * value + 0.25 * rows[0][j]));
  } catch {
    return X;
  }
}

const entry = (name, rules, argumentsOf, variant = {}) => ({
  name,
  title: `${name} ${JSON.stringify(variant)}`,
  call: (X, options) => mercer[name](...argumentsOf(X, { ...variant, ...options })),
  data: TABLE,
  rules,
  fits: true,
});
const named = (other, own) => (X, options) => [{ [other]: squeezed(X), [own]: X }, options];
const asRatio = named('numerator', 'denominator');
const asShift = named('test', 'train');
const withReference = (X, options) => [squeezed(X), { reference: typeof X === 'string' ? TABLE : X, ...options }];

// With two candidates tuning runs, and neither is an edge to warn of.
export const CATALOG = [
  entry('ulsif', ulsifRules, asRatio, { bandwidth: [1, 2], regularization: [0.1, 1] }),
  entry('ulsif', ulsifRules, asRatio, { alpha: 0.5, folds: 3, bandwidth: 1, regularization: [0.1, 1] }),
  entry('kliep', kliepRules, asRatio, { bandwidth: [1, 2] }),
  entry('mixtureKliep', mixtureKliepRules, asRatio, { components: 2, regularization: [0.1, 0.01] }),
  entry('mixtureKliep', mixtureKliepRules, asRatio, { method: 'ppca', components: 1 }),
  entry('mmd', mmdRules, (X, options) => [X, squeezed(X), options], { permutations: 19 }),
  entry('mmd', mmdRules, (X, options) => [X, squeezed(X), options], { method: 'low-rank', permutations: 19 }),
  entry('detectDrift', detectDriftRules, named('current', 'reference'), { permutations: 99 }),
  entry('scoreOutliers', scoreOutliersRules, (X, options) => [X, options]),
  entry('scoreOutliers', scoreOutliersRules, withReference),
  entry('scoreOutliers', scoreOutliersRules, withReference, { method: 'ulsif' }),
  entry('importanceWeights', importanceWeightsRules, asShift),
  entry('importanceWeights', importanceWeightsRules, asShift, { method: 'kernelMeanMatching' }),
  {
    name: 'nearestNeighbours',
    title: 'nearestNeighbours',
    call: nearestNeighbours,
    data: TABLE,
    rules: nearestNeighboursRules,
  },
];

export const TESTED_ELSEWHERE = { ratioLoss: 'ratio', auc: 'datasets' };

export const OUTPUTS = {
  ratio: (model, X) => [model.ratio(X), model.logRatio(X)],
  outliers: (model, X) => [model.score(X), model.threshold(), model.threshold(1e-6)],
};
