// How `mercer apply` uses a kind of model.

import type { Matrix } from '../core/matrix.js';
import type { TableInput } from '../core/variables.js';
import type { Model } from '../models/saved/kinds.js';
import type { Encoding } from '../numerics/encoding.js';
import type { Series } from '../plot/axis.js';
import { scoreColumns } from './scores.js';

export interface Applied {
  /** The results as named columns, and as fields of the JSON. */
  readonly columns: readonly Series[];
  readonly json: Record<string, unknown>;
  /** Completes "The model gave … for each row". Default: the one column's name, or a count of components. */
  readonly gave?: string;
  /** More lines for the summary. */
  readonly summary?: readonly string[];
  /** Default: the columns against each other. */
  readonly plot?: (title: string) => string;
}

export interface Use {
  /** The columns that the model takes. */
  readonly encoding: Pick<Encoding, 'names' | 'levels'>;
  /** `columns` are those of the table, as the file names them. */
  readonly apply: (table: TableInput, columns: readonly Series[]) => Applied;
}

/** `name` is what to call the model's file in a message, and `view` the flag of that name. */
export type Uses<Kind extends Model['kind']> = {
  readonly [One in Kind]: (model: Extract<Model, { kind: One }>, name: string, view: number | undefined) => Use;
};

export function asScores(scores: Matrix): Applied {
  return { columns: scoreColumns(scores), json: { components: scores.cols, projected: scores.toArray() } };
}

export function asValues(name: string, field: string, values: Float64Array): Applied {
  return { columns: [{ name, values }], json: { [field]: Array.from(values) } };
}
