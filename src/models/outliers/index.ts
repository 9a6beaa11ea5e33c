import type { Diagnostics } from '../../core/diagnostics.js';
import { describeValue, MercerError } from '../../core/errors.js';
import { sumOver } from '../../core/lists.js';
import { asTableInput } from '../../core/table-input.js';
import type { TableInput, Variables } from '../../core/variables.js';
import type { Encoding } from '../../numerics/encoding.js';
import { readVariablesFor } from '../feature-map.js';
import { frozenModel } from '../frozen.js';
import type { RatioForm } from '../ratio/forms.js';
import { ratiosOf } from '../ratio/index.js';
import { type NeighbourScorer, neighbourScores } from './neighbours.js';
import { type NetworkScorer, type StoredNetworkScorer, withoutMethod } from './network.js';

/** The score is minus the log of the ratio of clean rows to inspected ones. */
export interface RatioScorer {
  readonly type: 'ratio';
  readonly form: RatioForm;
}

export interface Scoring {
  readonly encoding: Encoding;
  readonly scorer: NeighbourScorer | RatioScorer | NetworkScorer;
}

export interface OutlierFields extends Scoring {
  readonly method: string;
  /** The rising scores of rows that are taken to be normal, each scored as a new row would be. */
  readonly calibration: Float64Array;
  readonly diagnostics: Diagnostics;
}

/** A fitted, immutable judge of how strange rows are. */
export interface OutlierModel extends Omit<OutlierFields, 'scorer'> {
  readonly kind: 'outliers';
  readonly scorer: NeighbourScorer | RatioScorer | StoredNetworkScorer;
  /** Higher is stranger. A row gets the same score alone as among others. */
  readonly score: (X: TableInput) => Float64Array;
  /**
   * The score that about this share of normal rows exceed. Rates below one in `calibration.length` are extrapolated.
   * Default: 0.01.
   */
  readonly threshold: (falseAlarmRate?: number) => number;
}

export function outlierScoresOf({ encoding, scorer }: Scoring, table: Variables): Float64Array {
  if (scorer.type === 'neighbours') return neighbourScores(encoding, scorer, table);
  if (scorer.type === 'network') return scorer.logRatio(asTableInput(table)).map((logRatio) => -logRatio);
  return ratiosOf({ encoding, form: scorer.form }, table, true).map((logRatio) => -logRatio);
}

/** The conformal quantile. Beyond the last score the tail is taken as exponential, on a log scale for distances. */
function thresholdAt({ calibration, scorer }: OutlierFields, rate: number): number {
  if (typeof rate !== 'number' || !(rate > 0 && rate < 1))
    throw new MercerError(
      'invalid-option',
      `threshold: the false-alarm rate is ${describeValue(rate)}. Pass a number between 0 and 1, such as 0.01.`,
    );
  const n = calibration.length;
  const above = Math.floor(rate * (n + 1) + 1e-9);
  if (above >= 1) return calibration[Math.max(0, n - above)];
  const distances = scorer.type === 'neighbours';
  const scaled = (k: number): number =>
    distances ? Math.log(Math.max(calibration[n - 1 - k], 1e-300)) : calibration[n - 1 - k];
  const tail = Math.min(n - 1, Math.ceil(Math.sqrt(n)));
  const excess = tail === 0 ? 0 : sumOver(tail, (k) => scaled(k) - scaled(tail)) / tail;
  const further = -excess * Math.log(rate * (n + 1));
  return Math.min(
    Number.MAX_VALUE,
    distances ? calibration[n - 1] * Math.exp(Math.min(700, further)) : calibration[n - 1] + further,
  );
}

export function outlierModel(fields: OutlierFields): OutlierModel {
  const { scorer } = fields;
  return frozenModel(
    { kind: 'outliers' as const, ...fields, scorer: scorer.type === 'network' ? withoutMethod(scorer) : scorer },
    {
      score: (X: TableInput) => outlierScoresOf(fields, readVariablesFor('score: X', X, fields.encoding)),
      threshold: (falseAlarmRate = 0.01) => thresholdAt(fields, falseAlarmRate),
    },
  );
}
