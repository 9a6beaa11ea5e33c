// Finds the rows worth fitting. An artifact recurs; a glitch that dwarfs it would take components for itself.

import type { Block } from '../../../bindings/block.js';
import { dot } from '../../../bindings/vector.js';
import { range } from '../../core/lists.js';

const LEAST_WINDOWS = 20;
/** A glitch has this many times the amplitude of a channel's usual window, and of its windows with recurring events. */
const OVER_USUAL = 20;
const OVER_RECURRING = 4;
/** An event recurs if it fills this many windows, and this share of them. */
const RECURRING_WINDOWS = 4;
const RECURRING_SHARE = 0.03;

/**
 * The samples of high-passed signals, less the two ends, where amplifiers and filters settle, and less each glitch with
 * the windows beside it, where the filter rings.
 */
export function steadySamples(signals: readonly Block[], windowLength: number): number[] {
  const samples = signals[0].cols;
  if (samples < 10 * LEAST_WINDOWS) return range(samples);
  const windows = Math.max(LEAST_WINDOWS, Math.floor(samples / Math.max(10, windowLength)));
  const startOf = (w: number): number => Math.floor((w * samples) / windows);
  const dropped = new Set([0, windows - 1]);
  for (const signal of signals) {
    const powers = Float64Array.from(range(windows), (w) => {
      const piece = signal.columnRange(startOf(w), startOf(w + 1) - startOf(w));
      return dot(piece, piece) / piece.cols;
    });
    const sorted = powers.slice().sort();
    const recurring = sorted[windows - Math.max(RECURRING_WINDOWS, Math.ceil(RECURRING_SHARE * windows))];
    const limit = Math.max(OVER_USUAL ** 2 * sorted[windows >> 1], OVER_RECURRING ** 2 * recurring);
    powers.forEach((power, w) => {
      if (power > limit) for (const near of [w - 1, w, w + 1]) dropped.add(near);
    });
  }
  // What fills half of a recording is no glitch.
  if (dropped.size > windows / 2) return range(samples);
  const kept: number[] = [];
  for (let w = 0; w < windows; w++) if (!dropped.has(w)) for (let i = startOf(w); i < startOf(w + 1); i++) kept.push(i);
  return kept;
}
