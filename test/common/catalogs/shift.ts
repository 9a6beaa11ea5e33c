// The catalog's entries for the exports on learning under shift.

import * as mercer from '../../../src/index.js';
import { kernelLogisticRules } from '../../../src/learning/kernel-logistic/index.js';
import { lspcRules } from '../../../src/learning/lspc.js';
import { gaussian } from '../../support/plain.js';

const TABLE = gaussian(40, 3, 5).map((row) => row.map((x) => Math.round(8 * x) / 8 + 0));
const TARGET = TABLE.map(([u], i) => u + Math.sin(7 * i) / 2);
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

export const CATALOG = [
  entry('lspc', lspcRules, labelled),
  entry('kernelLogistic', kernelLogisticRules, labelled, { folds: 2, repeats: 1 }),
  entry('kernelLogistic', kernelLogisticRules, labelled, { kernel: 'linear', folds: 2, repeats: 1 }),
];

export const OUTPUTS = {
  classifier: (model, X) => [model.predict(X), model.probabilities(X)],
};
