// Changes and noise explain each other away: many steps look like slow noise, and slow noise like many steps.

import { sumOver } from '../core/lists.js';
import type { Noise } from './noise.js';
import type { Change } from './search.js';

export interface Settled {
  readonly changes: readonly Change[];
  /** Of each feature, around these changes. */
  readonly noises: readonly Noise[];
  readonly rounds: number;
}

export interface Alternation {
  readonly rows: number;
  readonly cut: (noises: readonly Noise[]) => Change[];
  readonly measure: (changes: readonly Change[]) => Noise[];
}

export const MOST_ROUNDS = 8;
/** A guess with less inflation than this is as good as white noise. */
const NEARLY_WHITE = 1.1;
/** In twice the log-likelihood. A start from white noise that is further behind after one round is given up. */
const ROOM_TO_IMPROVE = 200;
/** Noise that moves by less than this share would give much the same changes again. */
const SETTLED = 0.03;

function alike(before: readonly Noise[], after: readonly Noise[]): boolean {
  const longRun = ({ variance, inflation }: Noise): number => variance * inflation;
  return before.every((noise, j) => Math.abs(longRun(after[j]) / longRun(noise) - 1) < SETTLED);
}

function alternate(
  { cut, measure }: Alternation,
  start: readonly Noise[],
  promising?: (first: Settled) => boolean,
): Settled {
  for (let rounds = 1, noises = start, previous = -1; ; rounds++) {
    const changes = cut(noises);
    const outcome = { changes, noises: measure(changes), rounds };
    const rests = Math.abs(changes.length - previous) <= previous / 100 || alike(noises, outcome.noises);
    if (rests || rounds === MOST_ROUNDS || (rounds === 1 && promising?.(outcome) === false)) return outcome;
    [previous, noises] = [changes.length, outcome.noises];
  }
}

/**
 * Finds changes and measures the noise around them in turn, until their number rests. It starts from `guess`, and also
 * from white noise, and keeps the outcome with the better penalised AR(1) likelihood.
 */
export function settle(alternation: Alternation, guess: readonly Noise[]): Settled {
  const first = alternate(alternation, guess);
  if (guess.every(({ inflation }) => inflation < NEARLY_WHITE)) return first;
  const white = guess.map(({ variance, correlation }) => ({
    variance: variance * (1 - correlation),
    correlation: 0,
    inflation: 1,
  }));
  // A change costs its place and its size, both of which are known more roughly in a shorter segment.
  const cost = ({ changes, noises }: Settled): number =>
    alternation.rows * sumOver(noises.length, (j) => Math.log(noises[j].variance * (1 - noises[j].correlation ** 2))) +
    changes.length * (3 * Math.log(alternation.rows / (changes.length + 1)) + noises.length);
  const second = alternate(alternation, white, (early) => cost(early) < cost(first) + ROOM_TO_IMPROVE);
  return cost(second) < cost(first) ? second : first;
}
