// Spikes and loud stretches, both of which least squares would take for changes.

import type { Block } from '../../bindings/block.js';
import { clamp } from '../../bindings/entrywise.js';
import { centerRows, dot, middlePositives, multiplyEntries, scale, sum } from '../../bindings/vector.js';
import { allocate, clone, scope } from '../../bindings/workspace.js';
import { differences } from './noise.js';
import { boundsOf, type Change } from './search.js';

/** Rows whose steps are measured together. */
const STRETCH = 24;
/** Chance seldom makes the variance of a stretch look this many times the usual. */
const LOUD = 4;
const LOUDEST = 1e12;
const LONGEST_BURST = 4;

/** The standard deviation of a step from row to row, about their mean, by the median. */
export function typicalStep(x: Block): number {
  return scope(() => {
    const steps = differences(x, 1);
    centerRows(steps);
    return 1.4826 * Math.sqrt(middlePositives(multiplyEntries(steps, steps))?.[0] ?? 0);
  });
}

/** For each row, the variance of the steps around it over the usual; or 1, unless that is plainly high. */
export function loudnessOf(signal: Block): Block {
  const rows = signal.cols;
  const loudness = allocate(1, rows).fill(1);
  const usual = typicalStep(signal);
  if (usual === 0 || rows < 2 * STRETCH) return loudness;
  for (let next = 0; next + STRETCH / 2 < rows; next += STRETCH / 2) {
    const first = Math.min(next, rows - STRETCH);
    const ratio = (typicalStep(signal.columnRange(first, STRETCH)) / usual) ** 2;
    if (ratio > LOUD) clamp(loudness.columnRange(first, STRETCH), Math.min(ratio, LOUDEST), LOUDEST);
  }
  return loudness;
}

/** The mean loudness on the louder side of each change, as far as its nearer neighbour. */
export function loudnessAt(loudness: Block, changes: readonly Change[]): number[] {
  const bounds = boundsOf(changes, loudness.cols);
  return changes.map(({ row }, k) => {
    const reach = Math.max(1, Math.min(row - bounds[k], bounds[k + 2] - row));
    return Math.max(...[row - reach, row].map((first) => sum(loudness.columnRange(first, reach)) / reach));
  });
}

/** A copy of unit variance, in which bursts too short for a segment give way to a running median. Nothing if constant. */
export function withoutSpikes(signal: Block, loudness: Block, shortest: number): Block | undefined {
  const usualLimit = 4 * typicalStep(signal);
  const x = clone(signal);
  const [from, to, loud] = [signal.view(), x.view(), loudness.view()];
  const limitAt = (row: number): number => usualLimit * Math.sqrt(loud[row]);
  const last = to.length - 1;
  for (let i = 1; i < last; i++) {
    const limit = limitAt(i);
    const [rise, fall] = [from[i] - to[i - 1], from[i] - from[i + 1]];
    if (Math.abs(rise) <= limit && Math.abs(fall) <= limit) continue;
    // A window that is centred leaves a slope as it is.
    const half = Math.min(LONGEST_BURST, shortest - 1, i, last - i);
    const median = from.slice(i - half, i + half + 1).sort()[half];
    if (Math.abs(from[i] - median) > limit) to[i] = median;
  }
  // Tukey's rule for the ends.
  for (const [end, inward] of [
    [0, 1],
    [last, -1],
  ]) {
    const [near, far] = [to[end + inward], to[end + 2 * inward]];
    const median = Float64Array.of(to[end], near, 3 * near - 2 * far).sort()[1];
    if (Math.abs(to[end] - median) > limitAt(end)) to[end] = median;
  }
  centerRows(x);
  const variance = dot(x, x) / x.cols;
  return variance > 1e-24 ? scale(x, 1 / Math.sqrt(variance)) : undefined;
}
