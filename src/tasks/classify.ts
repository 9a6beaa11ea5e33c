// Which class does each row belong to?

import type { Diagnostics, RunOptions } from '../core/diagnostics.js';
import { MercerError } from '../core/errors.js';
import type { LabelsInput } from '../core/labels.js';
import type { Matrix } from '../core/matrix.js';
import { flag, oneOf, readOptions, type Rules, runRules } from '../core/options.js';
import { hasTags, readTags, type TagsInput, writeTags } from '../core/tags.js';
import {
  isConstant,
  type Label,
  readVariables,
  refuseIdentifiers,
  type TableInput,
  type Variables,
} from '../core/variables.js';
import { kernelLogistic } from '../learning/kernel-logistic/index.js';
import { type Labelled, readLabelled } from '../learning/labelled.js';
import { lspc } from '../learning/lspc.js';
import { propagate } from '../learning/propagation/index.js';
import { fitMultiLabel } from '../learning/related/multi-label.js';
import { smir } from '../learning/smir/index.js';
import { type Classifier, labelsOf } from '../models/classifier.js';
import type { MultiLabelClassifier } from '../models/multi-label.js';

export type ClassifyMethod = 'propagation' | 'lspc' | 'kernelLogistic' | 'smir' | 'multiLabelLspc';
export const CLASSIFY_METHODS: readonly ClassifyMethod[] = [
  'propagation',
  'lspc',
  'kernelLogistic',
  'smir',
  'multiLabelLspc',
];

export interface ClassifyOptions extends RunOptions {
  /** Default: `'multiLabelLspc'` for tags; `'propagation'` if most rows are unlabelled and at most 4,000 are not; else `'lspc'`. */
  readonly method?: ClassifyMethod;
  /** Whether numeric columns are brought to variance 1, so that their units do not matter. Default: true. */
  readonly standardize?: boolean;
}

export const classifyRules: Rules<ClassifyOptions> = {
  ...runRules,
  method: oneOf(CLASSIFY_METHODS),
  standardize: flag,
};

/** `Given` is what one row has: a class, or its tags. */
export interface Classification<Given = Label, Model = Classifier> {
  readonly method: ClassifyMethod;
  /** The given labels, with the gaps filled. */
  readonly labels: Given[];
  /** The classes or tags, in the order of the columns of `probabilities`. */
  readonly classes: readonly Label[];
  /** The model's, also for the rows that had a label. */
  readonly probabilities: Matrix;
  readonly model: Model;
  readonly diagnostics: Diagnostics;
}

export type Tagging = Classification<Label[], MultiLabelClassifier>;

/** With more labels than this, the other rows add little. */
const MOST_LABELS_TO_SPREAD = 4000;
const ESTIMATORS = { lspc, kernelLogistic, smir };

function mismatch(method: ClassifyMethod, takes: string): MercerError {
  return new MercerError('invalid-option', `classify: the method '${method}' takes ${takes}. Leave the method out.`);
}

function tag(
  X: TableInput,
  table: Variables,
  labels: unknown,
  { method = 'multiLabelLspc', ...options }: ClassifyOptions,
): Tagging {
  if (method !== 'multiLabelLspc') throw mismatch(method, 'one class for each row, not several tags');
  const given = readTags('classify: labels', labels, table.rows);
  const model = fitMultiLabel('classify', table, given, options);
  const probabilities = model.probabilities(X);
  const filled = writeTags(given, table.rows, (i, t) => {
    const at = i * probabilities.cols + t;
    return given.marks[at] < 0 ? probabilities.data[at] > 0.5 : given.marks[at] === 1;
  });
  return { method, labels: filled, classes: model.tags, probabilities, model, diagnostics: model.diagnostics };
}

/** Rows that are all alike have no neighbours to speak of, and `lspc` gives them the priors. */
function defaultMethod({ rows, columns }: Variables, { rows: { length } }: Labelled): ClassifyMethod {
  const few = 2 * length < rows && length <= MOST_LABELS_TO_SPREAD;
  return few && !columns.every(isConstant) ? 'propagation' : 'lspc';
}

function assign(X: TableInput, table: Variables, labels: LabelsInput, settings: ClassifyOptions): Classification {
  const data = readLabelled('classify', table.rows, labels, {});
  const { method = defaultMethod(table, data), ...options } = settings;
  if (method === 'multiLabelLspc') throw mismatch(method, 'several tags for each row, not one class');
  const model =
    method === 'propagation' ? propagate('classify', table, data, options) : ESTIMATORS[method](X, labels, options);
  const probabilities = model.probabilities(X);
  const filled = labelsOf(probabilities, model.classes).map((label, i) => labels[i] ?? label);
  return { method, labels: filled, classes: model.classes, probabilities, model, diagnostics: model.diagnostics };
}

/**
 * Learns from the rows that have a label, and labels those that have `null`. A row may have one class or several tags.
 *
 * @example
 * const { labels, model } = classify([0, 1, 2, 7, 8, 9], ['low', null, null, null, null, 'high']);
 * labels; // ['low', 'low', 'low', 'high', 'high', 'high']
 */
export function classify(X: TableInput, labels: LabelsInput, options?: ClassifyOptions): Classification;
export function classify(X: TableInput, labels: TagsInput, options?: ClassifyOptions): Tagging;
export function classify(
  X: TableInput,
  labels: LabelsInput | TagsInput,
  options?: ClassifyOptions,
): Classification | Tagging {
  const settings = readOptions('classify', options, classifyRules);
  const table = refuseIdentifiers(readVariables('classify: X', X));
  return Object.freeze(
    hasTags(labels) ? tag(X, table, labels, settings) : assign(X, table, labels as LabelsInput, settings),
  );
}
