// The monitor's work on each row: forecast errors, their ranks among recent ones, and a Shiryaev–Roberts statistic for
// each bet. The sum of those, less 1 for each bet and row, is a martingale however the channels depend on each other,
// so the mean run to an alarm is the mean height of their average at the alarm.
//
// It is JavaScript because a single row is less work than a call into the core with its state.

import { range } from '../../core/lists.js';
import { betCount, BINS, type ChangeKind, type Channel, channelsOf } from './bets.js';
import {
  forecastError,
  forecastTerms,
  LAGS,
  laggedWidth,
  learn,
  type Lessons,
  summarize,
  type Term,
} from './forecast.js';
import { SlidingRanks } from './sliding-ranks.js';

export interface ChangeEvent {
  /** The row that raised the alarm, counted from `firstRow` over the rows accepted since the reference. */
  readonly row: number;
  /** The likeliest first row of the change, counted alike. */
  readonly changePoint: number;
  /** What seems to have changed. It is a hint: a large change sets off several kinds. */
  readonly kind: ChangeKind;
  /** In which column, or for a correlation which two, counted from 0. */
  readonly columns: readonly number[];
  /** The evidence over the threshold, so at least 1. */
  readonly score: number;
}

/** All that changes as rows arrive. The arrays are written in place, so saving the monitor saves the present. */
export interface MonitorState extends Lessons {
  /** Indexed by `COUNTS`. */
  readonly counts: Float64Array;
  /** The latest rows, scaled, row-major, the oldest first. */
  readonly history: Float64Array;
  /** Each column's median forecast error. */
  readonly centres: Float64Array;
  /** For each bet, its statistic: the sum over all past rows of the likelihood ratio of a change there. */
  readonly evidence: Float64Array;
  /** The greatest of those ratios, and its row. */
  readonly peaks: Float64Array;
  readonly starts: Float64Array;
}

/** The next row's number; rows in the history; those of them not yet learned from; and the weight of `products`, in rows. */
export const COUNTS = { pushed: 0, held: 1, fresh: 2, learned: 3 } as const;
/** A row is ranked among this many before it. */
export const WINDOW = 512;
export const HISTORY = LAGS + 2 * WINDOW;
/** After an alarm, the forecast first learns from this many rows, and then each time that they double. */
const FIRST_LESSON = 32;
/** At an alarm, a young forecast learns from as few as this. */
const LAST_LESSON = 8;

export function stateSizes(cols: number): Record<keyof MonitorState, number> {
  const bets = betCount(channelsOf(cols));
  return {
    counts: 4,
    history: HISTORY * cols,
    products: laggedWidth(cols) ** 2,
    means: cols,
    centres: cols,
    evidence: bets,
    peaks: bets,
    starts: bets,
  };
}

/** A number in [0, 1) that depends only on its arguments, so a resumed monitor draws the same. MurmurHash3's finaliser. */
function uniformAt(seed: number, row: number, channel: number): number {
  let word = Math.imul(row | 0, 0x9e3779b1) ^ Math.imul((seed | 0) + Math.imul(channel + 1, 0x632be5ab), 0x27d4eb2f);
  word = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
  word = Math.imul(word ^ (word >>> 13), 0xc2b2ae35);
  return ((word ^ (word >>> 16)) >>> 0) / 2 ** 32;
}

/** Everything here besides `state` follows from it. */
export class Engine {
  private readonly state: MonitorState;
  private readonly cols: number;
  private readonly limit: number;
  private readonly seed: number;
  private readonly channels: readonly Channel[];
  private readonly ranks: readonly SlidingRanks[];
  private readonly errors: Float64Array;
  private terms: readonly (readonly Term[])[];

  constructor(state: MonitorState, threshold: number, seed: number) {
    this.state = state;
    this.cols = state.centres.length;
    this.limit = threshold * state.evidence.length;
    this.seed = seed;
    this.channels = channelsOf(this.cols);
    this.ranks = this.channels.map(() => new SlidingRanks(WINDOW));
    this.errors = new Float64Array(this.cols);
    this.terms = forecastTerms(state.products, this.cols, state.counts[COUNTS.learned]);
    this.refillRanks();
  }

  /** Of the rows in the window. */
  private errorsOf(column: number, centre: number): Float64Array {
    const { counts, history } = this.state;
    const first = Math.max(LAGS, counts[COUNTS.held] - WINDOW);
    const errors = new Float64Array(Math.max(0, counts[COUNTS.held] - first));
    for (let i = 0; i < errors.length; i++)
      errors[i] = forecastError(history, (first + i) * this.cols + column, this.terms[column], centre);
    return errors;
  }

  private refillRanks(): void {
    const errors = range(this.cols).map((j) => this.errorsOf(j, this.state.centres[j]));
    this.channels.forEach(({ columns: [j, k], bets }, c) =>
      this.ranks[c].reset(
        bets.kinds[0] === 'correlation' ? errors[j].map((error, i) => error * errors[k][i]) : errors[j],
      ),
    );
  }

  /** Learns from the fresh rows, and ranks the window again under the new forecast. */
  relearn(): void {
    const { counts, history, products, centres } = this.state;
    const { cols } = this;
    const held = counts[COUNTS.held];
    counts[COUNTS.learned] = learn(
      this.state,
      counts[COUNTS.learned],
      history.subarray(0, held * cols),
      cols,
      counts[COUNTS.fresh],
    );
    counts[COUNTS.fresh] = 0;
    counts[COUNTS.held] = Math.min(held, LAGS + WINDOW);
    history.copyWithin(0, (held - counts[COUNTS.held]) * cols, held * cols);
    this.terms = forecastTerms(products, cols, counts[COUNTS.learned]);
    for (let j = 0; j < cols; j++) centres[j] = summarize(this.errorsOf(j, 0)).median;
    this.refillRanks();
  }

  /** Names the likeliest change, and starts again from the next row. */
  private raiseAlarm(row: number, total: number): ChangeEvent {
    const { counts, history, evidence, peaks, starts } = this.state;
    const winner = peaks.reduce((best, value, k) => (value > peaks[best] ? k : best), 0);
    const { kind, columns } = this.channels.flatMap((channel) =>
      channel.bets.kinds.map((name) => ({ kind: name, columns: channel.columns })),
    )[winner];
    const event = {
      row,
      changePoint: starts[winner],
      kind,
      columns: Object.freeze([...columns]),
      score: total / this.limit,
    };
    // An alarm that came from a poor forecast must still improve it, or the next would follow as quickly.
    const doubtful = Math.min(row + 1 - event.changePoint, Math.ceil(counts[COUNTS.fresh] / 3));
    counts[COUNTS.held] -= doubtful;
    counts[COUNTS.fresh] -= doubtful;
    if (counts[COUNTS.fresh] >= LAST_LESSON && counts[COUNTS.learned] < WINDOW) this.relearn();
    evidence.fill(0);
    peaks.fill(0);
    starts.fill(row + 1);
    counts[COUNTS.held] = counts[COUNTS.fresh] = 0;
    history.fill(0);
    this.refillRanks();
    return Object.freeze(event);
  }

  /** Keeps a scaled row without judging it, and says whether it has enough rows before it for a forecast. */
  remember(values: Float64Array): boolean {
    const { counts, history } = this.state;
    const start = counts[COUNTS.held]++ * this.cols;
    for (let j = 0; j < this.cols; j++) history[start + j] = values[j];
    if (counts[COUNTS.held] <= LAGS) return false;
    counts[COUNTS.fresh]++;
    return true;
  }

  /** Takes a scaled row. */
  push(values: Float64Array): ChangeEvent | null {
    const { counts, history, centres, evidence, peaks, starts } = this.state;
    const { cols, errors, channels } = this;
    const row = counts[COUNTS.pushed]++;
    if (!this.remember(values)) {
      starts.fill(row + 1);
      return null;
    }
    const start = (counts[COUNTS.held] - 1) * cols;
    for (let j = 0; j < cols; j++) errors[j] = forecastError(history, start + j, this.terms[j], centres[j]);
    let total = 0;
    for (let c = 0, k = 0; c < channels.length; c++) {
      const { columns, bets } = channels[c];
      const value = columns.length === 1 ? errors[columns[0]] : errors[columns[0]] * errors[columns[1]];
      const rank = this.ranks[c].push(value, uniformAt(this.seed, row, c));
      const count = bets.kinds.length;
      for (let b = Math.floor(rank * BINS) * count, end = k + count; k < end; k++, b++) {
        const payoff = rank < 0 ? 0 : bets.payoffs[b];
        if (peaks[k] <= 1) starts[k] = row;
        peaks[k] = Math.max(peaks[k], 1) * payoff;
        total += evidence[k] = (evidence[k] + 1) * payoff;
      }
    }
    if (total >= this.limit) return this.raiseAlarm(row, total);
    const fresh = counts[COUNTS.fresh];
    if (fresh >= WINDOW || (fresh >= FIRST_LESSON && 2 * fresh >= counts[COUNTS.held] - LAGS)) this.relearn();
    return null;
  }
}
