// What the monitor watches for. A bet is a likelihood ratio on a uniform rank, so its mean is 1 while nothing changes.

import { range, sumOf } from '../../core/lists.js';

export type ChangeKind = 'level' | 'spread' | 'correlation';

export interface Bets {
  readonly kinds: readonly ChangeKind[];
  /** Bins × bets. */
  readonly payoffs: Float64Array;
}

/** A column's forecast error, or the product of two columns' errors. */
export interface Channel {
  readonly columns: readonly number[];
  readonly bets: Bets;
}

export const BINS = 128;
/** Each column is paired with this many before it. */
const PAIRED = 5;
/** In standard deviations. */
const SHIFTS = [0.4, -0.4, 1, -1, 2, -2];
/** New standard deviations, over the old. */
const SPREADS = [1.5, 3, 0.65, 0.3];

/** Close to the normal quantile: Tukey's lambda distribution. */
function normalScore(bin: number): number {
  const u = (bin + 0.5) / BINS;
  return 4.91 * (u ** 0.14 - (1 - u) ** 0.14);
}

function betsOf(list: readonly (readonly [ChangeKind, (z: number) => number])[]): Bets {
  const payoffs = new Float64Array(BINS * list.length);
  list.forEach(([, logRatio], k) => {
    // Rounding hides the last bits, in which runtimes' exponentials differ.
    const ratios = range(BINS).map((bin) => Math.fround(Math.exp(logRatio(normalScore(bin)))));
    const mean = sumOf(ratios) / BINS;
    ratios.forEach((ratio, bin) => (payoffs[bin * list.length + k] = ratio / mean));
  });
  return { kinds: list.map(([kind]) => kind), payoffs };
}

export function channelsOf(cols: number): Channel[] {
  const single = betsOf([
    ...SHIFTS.map((shift) => ['level', (z: number) => shift * z] as const),
    ...SPREADS.map((spread) => ['spread', (z: number) => (z * z * (1 - 1 / (spread * spread))) / 2] as const),
  ]);
  const paired = betsOf(SHIFTS.slice(0, 4).map((shift) => ['correlation', (z: number) => shift * z] as const));
  return range(cols).flatMap((j) => [
    { columns: [j], bets: single },
    ...range(Math.min(j, PAIRED)).map((back) => ({ columns: [j - 1 - back, j], bets: paired })),
  ]);
}

export function betCount(channels: readonly Channel[]): number {
  return sumOf(channels.map(({ bets }) => bets.kinds.length));
}
