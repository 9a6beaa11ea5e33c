// The catalog's entries for the exports on learning under shift.

import * as mercer from '../../../src/index.js';
import { kernelLogisticRules } from '../../../src/learning/kernel-logistic/index.js';
import { lspcRules } from '../../../src/learning/lspc.js';
import { doublyRobustRules } from '../../../src/learning/doubly-robust/options.js';
import { kernelMeanMatchingRules } from '../../../src/ratio/mean-matching/index.js';
import { tsjdRules } from '../../../src/ratio/tsjd/index.js';
import { historyWeightsRules } from '../../../src/tasks/history-weights.js';
import { gaussian } from '../../support/plain.js';

const TABLE = gaussian(40, 3, 5).map((row) => row.map((x) => Math.round(8 * x) / 8 + 0));
const TARGET = TABLE.map(([u], i) => u + Math.sin(7 * i) / 2);
const SHARES = TARGET.map((value) => 1 / (1 + Math.exp(-value)));
const LABELS = TARGET.map((value) => (value > 0 ? 'high' : 'low'));

/** As many entries as X seems to have rows. */
const fitting = (values, X) => values.slice(0, X?.length ?? X?.rows ?? 0);

const entry = (name, rules, dataOf, variant = {}) => ({
  name,
  title: `${name} ${JSON.stringify(variant)}`,
  call: (X, options) => mercer[name](...dataOf(X), { ...variant, ...options }),
  data: TABLE,
  rules,
  fits: true,
});
const labelled = (X) => [X, fitting(LABELS, X)];
/** The test rows are the training rows, so that they have as many columns. */
const shifted = (X) => [{ train: X, test: X }];
const withOutcomes = (X) => [...shifted(X), fitting(TARGET, X)];

export const CATALOG = [
  entry('lspc', lspcRules, labelled),
  entry('kernelLogistic', kernelLogisticRules, labelled, { folds: 2, repeats: 1 }),
  entry('kernelLogistic', kernelLogisticRules, labelled, { kernel: 'linear', folds: 2, repeats: 1 }),
  entry('kernelMeanMatching', kernelMeanMatchingRules, shifted),
  entry('kernelMeanMatching', kernelMeanMatchingRules, shifted, { method: 'evfkmm', parts: 2 }),
  entry('tsjd', tsjdRules, labelled, { steps: 30 }),
  entry('historyWeights', historyWeightsRules, labelled, { recent: 15 }),
  entry('historyWeights', historyWeightsRules, labelled, { method: 'ulsif' }),
  // A linear model is solved in one step, so it has no cap on iterations to reach.
  entry('doublyRobustRegression', { ...doublyRobustRules, maxIterations: undefined }, withOutcomes),
  entry('doublyRobustRegression', doublyRobustRules, (X) => [...shifted(X), fitting(SHARES, X)], { model: 'logistic' }),
];

export const OUTPUTS = {
  'parametric-regression': (model, X) => [model.predict(X), model.intervals(X)],
  classifier: (model, X) => [model.predict(X), model.probabilities(X)],
};
