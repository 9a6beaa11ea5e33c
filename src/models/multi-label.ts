// The kind of model that gives each row a probability for each of several tags.

import type { Block } from '../../bindings/block.js';
import { clamp, divideEntries } from '../../bindings/entrywise.js';
import { readTransposed } from '../../bindings/products.js';
import { addScaled, shiftScale } from '../../bindings/vector.js';
import { requireMemory, scope } from '../../bindings/workspace.js';
import { count } from '../core/errors.js';
import { Matrix, requireFinite } from '../core/matrix.js';
import { type TagForm, writeTags } from '../core/tags.js';
import type { Label, TableInput } from '../core/variables.js';
import { readVariablesFor, scoresOf } from './feature-map.js';
import { frozenModel } from './frozen.js';
import type { OneMapFields } from './mapped.js';

/** The weight of the priors beside the scores. It shows only where no score is positive. */
const PRIOR_WEIGHT = 2 ** -900;

/** The map gives a score for the presence of each tag, and then one for the absence of each. */
export interface MultiLabelFields extends OneMapFields {
  /** Their names, or else the numbers of their columns. */
  readonly tags: readonly Label[];
  /** How they were given, and so how `predict` gives them. */
  readonly form: TagForm;
  /** Each tag's share of the fitted rows: the answer for a row that no kernel reaches. */
  readonly priors: Float64Array;
}

/** A fitted, immutable classifier that may give a row any number of tags. */
export interface MultiLabelClassifier extends MultiLabelFields {
  readonly kind: 'multi-label-classifier';
  /** For each row, the tags whose probability is above ½: as a list, or as a mark for each of `tags`. */
  readonly predict: (X: TableInput) => Label[][];
  /** Rows × tags. */
  readonly probabilities: (X: TableInput) => Matrix;
}

/** Tags × rows, in place of the scores of presence. The scores of absence are spoilt. */
export function tagProbabilities(scores: Block, priors: Float64Array): Block {
  const [present, absent] = [0, priors.length].map((first) => clamp(scores.rowRange(first, priors.length), 0));
  shiftScale(addScaled(absent, 1, present), PRIOR_WEIGHT, 1);
  priors.forEach((prior, t) => shiftScale(present.row(t), PRIOR_WEIGHT * prior, 1));
  return divideEntries(present, absent);
}

function probabilitiesOf(argument: string, { map, priors }: MultiLabelFields, X: TableInput): Matrix {
  const table = readVariablesFor(argument, X, map.encoding);
  requireMemory(
    3 * table.rows * priors.length,
    `${argument}, with ${count(table.rows, 'row')},`,
    'Pass the rows in several calls',
  );
  const data = scope(() => readTransposed(tagProbabilities(scoresOf(map, table), priors)));
  return new Matrix(table.rows, priors.length, requireFinite(argument, data));
}

export function multiLabelClassifier<Fields extends MultiLabelFields>(fields: Fields): MultiLabelClassifier & Fields {
  const predict = (X: TableInput): Label[][] => {
    const { rows, cols, data } = probabilitiesOf('predict: X', fields, X);
    return writeTags(fields, rows, (i, t) => data[i * cols + t] > 0.5);
  };
  return frozenModel(
    { kind: 'multi-label-classifier' as const, ...fields },
    { predict, probabilities: (X: TableInput) => probabilitiesOf('probabilities: X', fields, X) },
  );
}
