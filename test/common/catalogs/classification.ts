// The catalog's entries for metric learning and for classification from few labels.

import * as mercer from '../../../src/index.js';
import { multiLabelLspcRules } from '../../../src/learning/related/multi-label.js';
import { multiTaskLspcRules } from '../../../src/learning/related/multi-task.js';
import { seraphRules } from '../../../src/learning/seraph/options.js';
import { smirRules } from '../../../src/learning/smir/options.js';
import { classifyRules } from '../../../src/tasks/classify.js';
import { gaussian } from '../../support/plain.js';

const TABLE = gaussian(40, 3, 5).map((row) => row.map((x) => Math.round(8 * x) / 8 + 0));
const LABELS = TABLE.map(([u]) => (u > 0 ? 'high' : 'low'));
const FEW = TABLE.map((_, i) => (i < 2 ? ['high', 'low'][i] : i % 3 === 0 ? LABELS[i] : null));
const TAGS = TABLE.map(([u, v]) => [u > 0, u + v > 0, v > 1]);
const TASKS = TABLE.map((_, i) => i % 2);

/** As many entries as X seems to have rows. */
const fitting = (values, X) => values.slice(0, X?.length ?? X?.rows ?? 0);

const entry = (name, rules, lists, variant = {}) => ({
  name,
  title: `${name} ${JSON.stringify(variant)}`,
  call: (X, options) => mercer[name](X, ...lists.map((values) => fitting(values, X)), { ...variant, ...options }),
  data: TABLE,
  rules,
  fits: true,
});

const BRIEF = { rounds: 2, steps: 3 };
const SMALL_GRID = { regularization: [1, 0.01], centres: 12 };

export const CATALOG = [
  entry('seraph', seraphRules, [FEW], BRIEF),
  entry('seraph', seraphRules, [TAGS], {
    ...BRIEF,
    kernel: 'gaussian',
    centres: 6,
    feature: 'local',
    manifoldWeight: 0.01,
  }),
  entry('smir', smirRules, [FEW], { informationWeight: [0.1, 10], regularization: 1e-4 }),
  entry('smir', smirRules, [FEW], { ...SMALL_GRID, informationWeight: 1, selection: 'two-fold' }),
  entry('multiTaskLspc', multiTaskLspcRules, [LABELS, TASKS], {
    ...SMALL_GRID,
    sharedRegularization: 1,
    solver: 'primal',
  }),
  entry('multiLabelLspc', multiLabelLspcRules, [TAGS], { ...SMALL_GRID, coupling: 1, solver: 'conjugate-gradients' }),
  entry('classify', classifyRules, [FEW]),
  entry('classify', classifyRules, [TAGS], { method: 'multiLabelLspc' }),
];

export const TESTED_ELSEWHERE = { smirBound: 'learning' };

export const OUTPUTS = {
  metric: (model, X) => [
    model.transform(X),
    model.distance(X, [...X].reverse()),
    model.similarity(X, [...X].reverse()),
    model.matrix(),
  ],
  'multi-label-classifier': (model, X) => [model.predict(X), model.probabilities(X)],
  'multi-task-classifier': (model, X) => [model.predict(X, 0), model.probabilities(X, TASKS)],
};
