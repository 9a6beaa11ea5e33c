import { loadTransposed } from '../../../bindings/products.js';
import { requireMemory, scope } from '../../../bindings/workspace.js';
import { type Diagnostics, makeDiagnostics, type Reporter, reporter, type RunOptions } from '../../core/diagnostics.js';
import { count, MercerError, shapeOf } from '../../core/errors.js';
import { type MatrixInput, type NumericTable, readTable } from '../../core/input.js';
import {
  callback,
  either,
  flag,
  listOf,
  oneOf,
  positiveNumber,
  readOptions,
  type Rules,
  runRules,
  wholeNumber,
} from '../../core/options.js';
import { loadCentered } from '../../numerics/centering.js';
import { type Change, strongest } from '../search.js';
import { candidatesIn, type Plan, refit, SHORTEST, splitsOf, tally, verify, type Vote, VOTES } from './candidates.js';
import { cumulative, makeScorer, MARGIN, peakOf, type RatioEstimator } from './scores.js';

export interface DreCusumOptions extends RunOptions {
  /** Your own ratio estimator, such as `neuralRatio`. Default: relative uLSIF with 50 centres, on standardised rows. */
  readonly estimator?: RatioEstimator;
  /** Look for at most `'one'` change in the whole series, or for `'several'`. Default: `'several'`. */
  readonly changes?: 'one' | 'several';
  /**
   * Where each window is first split, as shares of its length; or `'adaptive'`, which moves one split to the peak until
   * it rests. Default: [1/16, 0.5, 15/16] for one change, and [0.25, 0.5, 0.75] for several.
   */
  readonly splits?: readonly number[] | 'adaptive';
  /**
   * Which candidates of several splits go on to be verified: `'any'`, those that a `'majority'` found, or those whose
   * `'weighted'` mean z passes the threshold. Default: `'any'`.
   */
  readonly vote?: Vote;
  /**
   * Decide on each window as it ends, without the rows after it. A `'fixed'` window slides, and an `'adaptive'` one
   * starts at the last change and grows to twice `window`. Default: pool the candidates of all windows, then verify.
   */
  readonly online?: 'fixed' | 'adaptive';
  /** Rows in a window. Default: 400. */
  readonly window?: number;
  /** Rows from the end of one window to the end of the next, at most `window`. Default: half a window. */
  readonly stride?: number;
  /** The z that a change must pass. Default: 4.5. */
  readonly threshold?: number;
  /** Score even rows by a fit to odd ones, and the reverse. Without it, S bends at any split. Default: true. */
  readonly crossFit?: boolean;
  /** Ratios below this are raised to it before their logarithm is taken. Default: 0.01. */
  readonly floor?: number;
}

export interface DreCusum {
  /** The first row of each new segment, counted from 0. */
  readonly changePoints: readonly number[];
  /** The z of each. */
  readonly scores: Float64Array;
  /** Online: the last row that had been read when each change was reported. */
  readonly detectedAt?: readonly number[];
  /** For one change: S(t) for t from 0 to the number of rows, with the split at the candidate. */
  readonly curve?: Float64Array;
  readonly method: 'dreCusum';
  readonly diagnostics: Diagnostics;
}

export const dreCusumRules: Rules<DreCusumOptions> = {
  estimator: callback,
  changes: oneOf(['one', 'several']),
  splits: either(listOf(positiveNumber(1)), oneOf(['adaptive'])),
  vote: oneOf(VOTES),
  online: oneOf(['fixed', 'adaptive']),
  window: wholeNumber(4 * SHORTEST),
  stride: wholeNumber(1),
  threshold: positiveNumber(),
  crossFit: flag,
  floor: positiveNumber(1),
  ...runRules,
};

interface Windows {
  readonly length: number;
  readonly ends: readonly number[];
  readonly report: Reporter;
}

function oneChange(plan: Plan, rows: number): { changes: Change[]; curve: Float64Array } {
  const peaks = splitsOf(plan, 0, rows).map((split) => [peakOf(plan.score(0, split, rows))]);
  const candidates = tally(peaks, plan.vote, plan.threshold);
  const best = strongest(
    candidates.map(({ row }) => ({ ...refit(plan, 0, row, rows), split: row })),
    1,
  ).at(0);
  const curve = cumulative(plan.score(0, best?.split ?? rows >> 1, rows));
  return { changes: best && best.score > plan.threshold ? [best] : [], curve };
}

function pooledWindows(plan: Plan, rows: number, { length, ends, report }: Windows): Change[] {
  // Short windows at both ends give the first and last rows a second look, as overlap gives the others.
  const spans = [...ends.map((to) => [Math.max(0, to - length), to]), [rows - ends[0], rows]];
  const ballots = spans.map(([from, to], k) => {
    report('scanning windows', k, spans.length);
    return to - from < 2 * SHORTEST ? [] : candidatesIn(plan, from, to);
  });
  return verify(plan, tally(ballots, 'any', 0), 0, rows);
}

function online(plan: Plan, adaptive: boolean, { length, ends, report }: Windows): (Change & { at: number })[] {
  const reported: (Change & { at: number })[] = [];
  ends.forEach((to, k) => {
    report('scanning windows', k, ends.length);
    const from = adaptive ? Math.max(reported.at(-1)?.row ?? 0, to - 2 * length) : Math.max(0, to - length);
    if (to - from < 2 * SHORTEST) return;
    const earlier = reported.filter(({ row }) => row > from - SHORTEST);
    const isNew = ({ row }: Change): boolean => earlier.every((other) => Math.abs(other.row - row) >= SHORTEST);
    // Changes that are known still bound the rows on which their neighbours are tested.
    const candidates = tally(
      [candidatesIn(plan, from, to).filter(isNew), earlier.filter(({ row }) => row > from)],
      'any',
      0,
    );
    for (const change of verify(plan, candidates, from, to))
      if (isNew(change) && change.row - from >= SHORTEST && to - change.row >= SHORTEST)
        reported.push({ ...change, at: to - 1 });
    reported.sort((a, b) => a.row - b.row);
  });
  return reported;
}

/** For a series that has been read. */
export function runDreCusum(caller: string, table: NumericTable, options: DreCusumOptions): DreCusum {
  const { rows, cols } = table;
  const one = options.changes === 'one';
  const {
    splits = one ? [1 / 16, 0.5, 15 / 16] : [0.25, 0.5, 0.75],
    vote = 'any',
    threshold = 4.5,
    window: length = 400,
  } = options;
  // eslint-disable-next-line no-restricted-properties -- This stride counts rows of the series, and is no pointer's.
  const { stride = length >> 1 } = options;
  if (one && options.online)
    throw new MercerError('invalid-option', `${caller}: online looks for several changes. Leave out changes: 'one'.`);
  if (stride > length)
    throw new MercerError(
      'invalid-option',
      `${caller}: stride is ${String(stride)}, so windows of ${String(length)} would skip rows. Make it at most window.`,
    );
  if (rows < 2 * MARGIN)
    throw new MercerError(
      'invalid-input',
      `${caller}: series has ${count(rows, 'row')}. Pass at least ${String(2 * MARGIN)}, one for each time.`,
    );
  requireMemory(
    rows * cols + 5 * (cols + 2) * (one ? rows : Math.min(rows, 2 * length)),
    `${caller} on ${shapeOf(table)}`,
    'Pass the series in parts',
  );
  const ends = [];
  for (let end = stride; end < rows; end += stride) ends.push(end);
  const windows = { length, ends: [...ends, rows], report: reporter(options) };
  return scope(() => {
    const scorer = makeScorer(caller, options.estimator ? loadTransposed(table) : loadCentered(table).signals, options);
    let fits = 0;
    const score: Plan['score'] = (from, split, to) => {
      if (one) windows.report('fitting ratios', fits, fits + 1);
      fits++;
      return scorer(from, split, to);
    };
    const plan = { score, splits, vote, threshold };
    const finish = (changes: readonly Change[], extra: Pick<DreCusum, 'curve' | 'detectedAt'> = {}): DreCusum =>
      Object.freeze({
        changePoints: Object.freeze(changes.map(({ row }) => row)),
        scores: Float64Array.from(changes, (change) => change.score),
        ...extra,
        method: 'dreCusum',
        diagnostics: makeDiagnostics(true, fits, []),
      });
    if (one) {
      const { changes, curve } = oneChange(plan, rows);
      return finish(changes, { curve });
    }
    if (!options.online) return finish(pooledWindows(plan, rows, windows));
    const changes = online(plan, options.online === 'adaptive', windows);
    return finish(changes, { detectedAt: Object.freeze(changes.map(({ at }) => at)) });
  });
}

/**
 * Finds changes from the running sum of a log density ratio between earlier and later rows. It takes any ratio
 * estimator, and assumes that rows are independent.
 *
 * After Adiga and Tandon, "Unsupervised Change Detection using DRE-CUSUM".
 *
 * @example
 * const { changePoints } = dreCusum(frames, { estimator: (samples) => ulsif(samples, { alpha: 0.1 }) });
 */
export function dreCusum(series: MatrixInput, options?: DreCusumOptions): DreCusum {
  const chosen = readOptions('dreCusum', options, dreCusumRules);
  return runDreCusum('dreCusum', readTable('dreCusum: series', series), chosen);
}
