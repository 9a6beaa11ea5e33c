// The kind of model that has a classifier for each of several related tasks.

import { requireMemory, scope } from '../../bindings/workspace.js';
import { count, describeValue, MercerError } from '../core/errors.js';
import { isList } from '../core/input.js';
import { readLabels } from '../core/labels.js';
import { Matrix, requireFinite } from '../core/matrix.js';
import { type Label, pickRows, type TableInput } from '../core/variables.js';
import { clippedProbabilities, labelsOf } from './classifier.js';
import { readVariablesFor, scoresOf } from './feature-map.js';
import { frozenModel } from './frozen.js';
import type { OneMapFields } from './mapped.js';

/** The map gives a score for each class of the first task, then of the second, and so on. */
export interface MultiTaskFields extends OneMapFields {
  /** Both as they were given, in ascending order. */
  readonly classes: readonly Label[];
  readonly tasks: readonly Label[];
  /** Tasks × classes: the answer for a row that no kernel reaches. */
  readonly priors: Matrix;
}

/** Fitted, immutable classifiers with the same classes. `task` is one for all the rows, or one for each. */
export interface MultiTaskClassifier extends MultiTaskFields {
  readonly kind: 'multi-task-classifier';
  readonly predict: (X: TableInput, task: Label | ArrayLike<Label>) => Label[];
  /** Rows × classes. Each row sums to 1. */
  readonly probabilities: (X: TableInput, task: Label | ArrayLike<Label>) => Matrix;
}

/** The rows that have each of `size` codes. */
export function rowsByCode(codes: Int32Array, size: number): number[][] {
  const rows = Array.from({ length: size }, (): number[] => []);
  codes.forEach((code, i) => rows[code].push(i));
  return rows;
}

function placeOf(argument: string, tasks: readonly Label[], task: Label): number {
  // A file gives "3" as text, where a program may have fitted on 3.
  const place = tasks.includes(task) ? tasks.indexOf(task) : tasks.map(String).indexOf(String(task));
  if (place >= 0) return place;
  throw new MercerError(
    'invalid-input',
    `${argument} has ${describeValue(task)}, which the model was not fitted on. Pass one of model.tasks.`,
  );
}

function probabilitiesOf(
  caller: string,
  { map, classes, tasks, priors }: MultiTaskFields,
  X: TableInput,
  task: unknown,
): Matrix {
  const table = readVariablesFor(`${caller}: X`, X, map.encoding);
  const given = readLabels(
    `${caller}: task`,
    isList(task) ? task : new Array(table.rows).fill(task),
    table.rows,
    'refused',
  );
  const [width, size] = [classes.length, classes.length * map.weights.cols];
  requireMemory(
    3 * table.rows * width,
    `${caller}: X, with ${count(table.rows, 'row')},`,
    'Pass the rows in several calls',
  );
  const result = new Matrix(table.rows, width);
  rowsByCode(given.codes, given.classes.length).forEach((rows, code) => {
    const t = placeOf(`${caller}: task`, tasks, given.classes[code]);
    const weights = new Matrix(width, map.weights.cols, map.weights.data.subarray(t * size, (t + 1) * size));
    const own = { ...map, weights, offset: map.offset.subarray(t * width, (t + 1) * width) };
    const { data } = scope(() => clippedProbabilities(scoresOf(own, pickRows(table, rows)), priors.row(t)));
    rows.forEach((row, k) => result.data.set(data.subarray(k * width, (k + 1) * width), row * width));
  });
  requireFinite(`${caller}: X`, result.data);
  return result;
}

export function multiTaskClassifier<Fields extends MultiTaskFields>(fields: Fields): MultiTaskClassifier & Fields {
  return frozenModel(
    { kind: 'multi-task-classifier' as const, ...fields },
    {
      predict: (X: TableInput, task: unknown) => labelsOf(probabilitiesOf('predict', fields, X, task), fields.classes),
      probabilities: (X: TableInput, task: unknown) => probabilitiesOf('probabilities', fields, X, task),
    },
  );
}
