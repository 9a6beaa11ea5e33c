import { clamp } from '../../../bindings/entrywise.js';
import { loadTransposed, readTransposed } from '../../../bindings/products.js';
import { elementary, shiftScale, softmaxColumns } from '../../../bindings/vector.js';
import { allocate, requireMemory } from '../../../bindings/workspace.js';
import type { Diagnostics } from '../../core/diagnostics.js';
import { describeValue, MercerError, shapeOf } from '../../core/errors.js';
import type { MatrixInput, NumericTable } from '../../core/input.js';
import { Matrix } from '../../core/matrix.js';
import { wholeNumber } from '../../core/options.js';
import { eachTile } from '../../numerics/tiles.js';
import { readForModel } from '../columns.js';
import { frozenModel } from '../frozen.js';
import { type LinearSeparation, linearSeparation } from '../linear-separation.js';
import { logWeights, type Weighting } from './weighting.js';

const TILE = 4096;

/** A group of rows with a linear separation of its own. */
export interface Regime {
  readonly centre: Float64Array;
  /** Components × columns: sources = (X − centre)·unmixingᵀ. */
  readonly unmixing: Matrix;
  /** Columns × components. */
  readonly mixing: Matrix;
  /** Takes rows as (x − origin)/units. */
  readonly weighting: Weighting;
  /** A row with at least this weight is a member. */
  readonly threshold: number;
}

/** The numbers of a local separation, without its methods. */
export interface LocalSeparationFields<Each extends Regime = Regime> {
  /** The estimator that fitted it. */
  readonly method: string;
  /** In the order in which they were found. */
  readonly regimes: readonly Each[];
  /** Whether a row's weights are scaled to sum to 1 over the regimes. */
  readonly posterior: boolean;
  readonly origin: Float64Array;
  readonly units: Float64Array;
  /** The names of the columns that it was fitted on, if they had any. */
  readonly names: readonly string[] | undefined;
  readonly diagnostics: Diagnostics;
}

/** A fitted, immutable set of regimes, each with its own linear map between columns and components. */
export interface LocalSeparation<Each extends Regime = Regime> extends LocalSeparationFields<Each> {
  readonly kind: 'local-separation';
  /** Each row's regime, counted from 0, or −1 for a row that belongs to none. */
  readonly predict: (X: MatrixInput) => number[];
  /** Each row's weight under each regime, rows × regimes. */
  readonly memberships: (X: MatrixInput) => Matrix;
  /** Each row's components under its own regime; for a row of none, under the one that gives it most weight. */
  readonly transform: (X: MatrixInput) => Matrix;
  /** One regime's linear map, as a model of its own. */
  readonly separation: (regime: number) => LinearSeparation;
}

type Weigher = Pick<LocalSeparationFields, 'regimes' | 'posterior' | 'origin' | 'units'>;

interface Assignment {
  readonly memberships: Matrix;
  readonly labels: number[];
  /** The label, or for a row without one the regime that gives it most weight. */
  readonly nearest: number[];
}

export function assignRows(caller: string, model: Weigher, table: NumericTable): Assignment {
  const { regimes, posterior, origin, units } = model;
  const { rows, cols } = table;
  const size = regimes.length;
  requireMemory(rows * (size + 2), `${caller} on ${shapeOf(table)}`, 'Pass the rows in several calls');
  const memberships = new Matrix(rows, size);
  const [labels, nearest] = [0, 1].map(() => new Array<number>(rows).fill(-1));
  eachTile(rows, TILE, (first, count) => {
    const points = loadTransposed({ data: table.data.subarray(first * cols), rows: count, cols });
    for (let j = 0; j < cols; j++) shiftScale(points.row(j), -origin[j], 1 / units[j]);
    clamp(points, -1e60, 1e60);
    const scores = allocate(size, count);
    regimes.forEach(({ weighting }, k) => logWeights(weighting, points, scores.row(k)));
    // Weights that have underflowed are still told apart by their logs.
    const logs = readTransposed(scores);
    if (posterior) softmaxColumns(scores);
    else elementary('exp', clamp(scores, -800, 0));
    const weights = readTransposed(scores);
    memberships.data.set(weights, first * size);
    for (let t = 0; t < count; t++) {
      let [best, label] = [0, -1];
      for (let k = 0, at = t * size; k < size; k++) {
        if (logs[at + k] > logs[at + best]) best = k;
        if (weights[at + k] >= regimes[k].threshold && (label < 0 || logs[at + k] > logs[at + label])) label = k;
      }
      labels[first + t] = label;
      nearest[first + t] = label < 0 ? best : label;
    }
  });
  return { memberships, labels, nearest };
}

function separation({ method, regimes, names, diagnostics }: LocalSeparationFields, regime: number): LinearSeparation {
  const rule = wholeNumber(0, regimes.length - 1);
  if (!rule.accepts(regime))
    throw new MercerError('invalid-input', `separation: regime is ${describeValue(regime)}. Pass ${rule.expects}.`);
  const { centre, unmixing, mixing } = regimes[regime];
  return linearSeparation({ method, unmixing, mixing, mean: centre, names, diagnostics });
}

function transform(fields: LocalSeparationFields, table: NumericTable): Matrix {
  const { nearest } = assignRows('transform', fields, table);
  const width = fields.regimes[0].unmixing.rows;
  const result = new Matrix(table.rows, width);
  fields.regimes.forEach((_, k) => {
    const { data } = separation(fields, k).transform(table);
    for (let i = 0; i < table.rows; i++)
      if (nearest[i] === k) for (let at = i * width; at < (i + 1) * width; at++) result.data[at] = data[at];
  });
  return result;
}

/** A model from its numbers, and from whatever else its estimator reports. */
export function localSeparation<Fields extends LocalSeparationFields>(
  fields: Fields,
): LocalSeparation<Fields['regimes'][number]> & Fields {
  const read = (caller: string, X: MatrixInput): NumericTable =>
    readForModel(`${caller}: X`, X, fields.origin.length, fields.names);
  return frozenModel(
    { kind: 'local-separation' as const, ...fields },
    {
      predict: (X: MatrixInput) => assignRows('predict', fields, read('predict', X)).labels,
      memberships: (X: MatrixInput) => assignRows('memberships', fields, read('memberships', X)).memberships,
      transform: (X: MatrixInput) => transform(fields, read('transform', X)),
      separation: (regime: number) => separation(fields, regime),
    },
  );
}
