// Decides which sources are artifacts. An electrode near the eyes also hears the brain, so following it is not enough.

import type { Block } from '../../../bindings/block.js';
import { multiply } from '../../../bindings/products.js';
import { centerRows, dot, multiplyEntries, scaleRows } from '../../../bindings/vector.js';
import { allocate, clone, scope } from '../../../bindings/workspace.js';
import { range, sumOf } from '../../core/lists.js';
import { filterZeroPhase } from '../../numerics/butterworth.js';
import type { ChannelKind } from './channels.js';

/** The correlation with what is left of a reference, once the artifacts found so far are taken out of it. */
const FOLLOWS = 0.4;
/** Of the whole reference's variance. Below it, a source follows only the reference's crumbs. */
const LEAST_SHARE = 0.1;
/** With some channel that is cleaned. Below it, a source lives in its lead alone. */
const LEAST_REACH = 0.1;
/** The correlation that convicts a source of any shape, such as mains hum. What sits on the skin never does. */
const CONCLUSIVE: Readonly<Record<ChannelKind, number>> = {
  sensor: 0.8,
  unknown: 0.99,
  lead: Infinity,
  electrode: Infinity,
};

/** Most blinks and heartbeats point one way, and the brain's rhythms swing both ways. */
const SKEWED = 0.6;
/** Excess kurtosis. Rhythms that come in bursts can pass the lower bar, but they are faster than the eyes. */
const SPIKY = 10;
const SPIKY_IF_SLOW = 4;
/** In Hz. A slow source has most of its power below it. */
const SLOW = 5;
/** In fewer seconds than this, one swing of a slow wave looks like an event. */
const LEAST_SECONDS = 3;

export interface Evidence {
  /** For each reference and source, the size of their correlation. */
  readonly correlations: readonly (readonly number[])[];
  /** Of each reference. */
  readonly kinds: readonly ChannelKind[];
  /** For each source, its largest correlation with a cleaned channel. */
  readonly reach: readonly number[];
  /** For each source, whether it consists of brief events. */
  readonly isEventful: readonly boolean[];
}

/** Gives each row zero mean and unit length, in place. */
export function standardizeRows(x: Block): Block {
  centerRows(x);
  return scaleRows(
    x,
    range(x.rows).map((i) => 1 / (Math.sqrt(dot(x.row(i), x.row(i))) || Infinity)),
  );
}

/** The size of the correlation of each row of a with each row of b. Both are standardised. */
export function correlationSizes(a: Block, b: Block): number[][] {
  return scope(() => {
    const products = multiply(a, b.T);
    return range(a.rows).map((i) => Array.from(products.view(i), (r) => Math.min(1, Math.abs(r))));
  });
}

/** Of a standardised source. Without a rate, it cannot be shown to be fast. */
export function isEventful(source: Block, sampleRate: number | undefined): boolean {
  if (sampleRate !== undefined && source.cols < LEAST_SECONDS * sampleRate) return false;
  return scope(() => {
    const squares = multiplyEntries(source, source, allocate(1, source.cols));
    const skewness = dot(squares, source) * Math.sqrt(source.cols);
    const kurtosis = dot(squares, squares) * source.cols - 3;
    if (Math.abs(skewness) > SKEWED || kurtosis > SPIKY) return true;
    if (kurtosis < SPIKY_IF_SLOW) return false;
    if (sampleRate === undefined || sampleRate < 2.5 * SLOW) return true;
    return dot(source, filterZeroPhase(clone(source), { high: SLOW / sampleRate }, 2)) > 0.5;
  });
}

/** Goes through the sources in `order`, the best follower first, for as long as more artifacts come to light. */
export function chooseArtifacts(evidence: Evidence, order: readonly number[]): number[] {
  const chosen: number[] = [];
  const isArtifact = (k: number): boolean =>
    evidence.correlations.some((sizes, r) => {
      // Sources are uncorrelated, so their shares of a reference add up.
      const left = 1 - sumOf(chosen.map((taken) => sizes[taken] ** 2));
      const follows = sizes[k] ** 2 >= Math.max(LEAST_SHARE, FOLLOWS ** 2 * left);
      return follows && (evidence.isEventful[k] || sizes[k] >= CONCLUSIVE[evidence.kinds[r]]);
    });
  while (chosen.length < order.length - 1) {
    const next = order.find((k) => !chosen.includes(k) && isArtifact(k));
    if (next === undefined) break;
    chosen.push(next);
  }
  return chosen.filter((k) => evidence.reach[k] >= LEAST_REACH);
}
