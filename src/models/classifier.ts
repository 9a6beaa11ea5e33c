// The kind of model that gives each row a probability for each class.

import type { Block } from '../../bindings/block.js';
import { readTransposed } from '../../bindings/products.js';
import { softmaxColumns } from '../../bindings/vector.js';
import { requireMemory, scope } from '../../bindings/workspace.js';
import type { Diagnostics } from '../core/diagnostics.js';
import { count } from '../core/errors.js';
import { Matrix, requireFinite } from '../core/matrix.js';
import type { Label, TableInput } from '../core/variables.js';
import { dependsOnDistance } from '../numerics/kernel/kernels.js';
import { type FeatureMap, readVariablesFor, scoresOf } from './feature-map.js';
import { frozenModel } from './frozen.js';

/** From scores to probabilities: `'clip'` divides the positive scores by their sum. */
export type ClassLink = 'clip' | 'softmax';
export const CLASS_LINKS: readonly ClassLink[] = ['clip', 'softmax'];

/** Scores this small leave a softmax uniform to within rounding. */
const FADED = 1e-14;

export interface ClassifierFields {
  /** The estimator that fitted it. */
  readonly method: string;
  readonly diagnostics: Diagnostics;
  /** The labels as they were given, in ascending order. */
  readonly classes: readonly Label[];
  /** Each class's share of the fitted rows' weight: the answer for a row that no kernel reaches. */
  readonly priors: Float64Array;
  readonly link: ClassLink;
  /** Gives a score for each class. */
  readonly map: FeatureMap;
}

/** A fitted, immutable classifier. */
export interface Classifier extends ClassifierFields {
  readonly kind: 'classifier';
  /** The likeliest class of each row; the first on ties. */
  readonly predict: (X: TableInput) => Label[];
  /** Rows × classes. Each row sums to 1. */
  readonly probabilities: (X: TableInput) => Matrix;
}

/** Rows × classes, from scores that are classes × rows. A row with no positive score gets the priors. */
export function clippedProbabilities(scores: Block, priors: Float64Array): Matrix {
  const [data, classes] = [readTransposed(scores), scores.rows];
  for (let start = 0; start < data.length; start += classes) {
    let total = 0;
    for (let k = start; k < start + classes; k++) total += data[k] = Math.max(0, data[k]);
    for (let k = 0; k < classes; k++) data[start + k] = total > 0 ? data[start + k] / total : priors[k];
  }
  return new Matrix(scores.cols, classes, data);
}

function softmaxProbabilities(scores: Block, { map, priors }: ClassifierFields): Matrix {
  const raw = dependsOnDistance(map.through?.kernel) ? readTransposed(scores) : new Float64Array(0);
  softmaxColumns(scores);
  const data = readTransposed(scores);
  for (let start = 0; start < raw.length; start += scores.rows) {
    let k = 0;
    while (k < scores.rows && Math.abs(raw[start + k] + map.offset[k]) < FADED) k++;
    if (k === scores.rows) data.set(priors, start);
  }
  return new Matrix(scores.cols, scores.rows, data);
}

/** The column of the greatest entry of row i; the first on ties. */
export function likeliest({ data, cols }: Matrix, i: number): number {
  let best = 0;
  for (let k = 1; k < cols; k++) if (data[i * cols + k] > data[i * cols + best]) best = k;
  return best;
}

export function labelsOf(probabilities: Matrix, classes: readonly Label[]): Label[] {
  return Array.from({ length: probabilities.rows }, (_, i) => classes[likeliest(probabilities, i)]);
}

function probabilitiesOf(argument: string, fields: ClassifierFields, X: TableInput): Matrix {
  const table = readVariablesFor(argument, X, fields.map.encoding);
  const job = `${argument}, with ${count(table.rows, 'row')},`;
  requireMemory(3 * table.rows * fields.classes.length, job, 'Pass the rows in several calls');
  return scope(() => {
    const scores = scoresOf(fields.map, table);
    for (let k = 0; k < scores.rows; k++) requireFinite(argument, scores.view(k));
    return fields.link === 'clip' ? clippedProbabilities(scores, fields.priors) : softmaxProbabilities(scores, fields);
  });
}

export function classifier<Fields extends ClassifierFields>(fields: Fields): Classifier & Fields {
  return frozenModel(
    { kind: 'classifier' as const, ...fields },
    {
      predict: (X: TableInput) => labelsOf(probabilitiesOf('predict: X', fields, X), fields.classes),
      probabilities: (X: TableInput) => probabilitiesOf('probabilities: X', fields, X),
    },
  );
}
