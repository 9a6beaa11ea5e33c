// The filtered rows on which a recording is separated and its sources are judged.

import type { Block } from '../../../bindings/block.js';
import { gatherColumns, stackRows } from '../../../bindings/vector.js';
import { range } from '../../core/lists.js';
import type { Random } from '../../core/random.js';
import { filterZeroPhase } from '../../numerics/butterworth.js';
import { steadySamples } from './glitches.js';

const ORDER = 4;
/** In Hz. Blinks and heartbeats lie below it, and muscle and mains mostly above. */
const ARTIFACT_BAND = 20;
/** Beyond this rate, more rows of EEG are hardly more evidence. */
const USEFUL_RATE = 250;
/** A fit wants this many rows for each entry of its unmixing matrix. */
const ROWS_PER_WEIGHT = 20;
/** So many sources are sought even on fewer rows than that, if each has `ROWS_PER_SOURCE`. */
const USUAL_SOURCES = 20;
const ROWS_PER_SOURCE = 50;
const MOST_ROWS = 100_000;

export interface Sample {
  /** Channels × rows. */
  readonly channels: Block;
  /** Each reference as it is, then again without its fast part if the rate leaves room for one. */
  readonly references: Block;
  /** Of the rows that were drawn. */
  readonly sampleRate: number;
  /** How many sources these rows can tell apart. With more, ICA invents sources of a single spike. */
  readonly mostSources: number;
}

export interface Timing {
  readonly sampleRate: number;
  /** In Hz, or 0 for no filter. */
  readonly highPass: number;
}

/** Filters `signals`, a row for each channel, in place, and `references` likewise. */
export function drawSample(
  signals: Block,
  references: Block,
  { sampleRate, highPass }: Timing,
  random: Random,
): Sample {
  if (highPass > 0)
    for (const block of [signals, references]) filterZeroPhase(block, { low: highPass / sampleRate }, ORDER);
  const rowsOf = (block: Block): Block[] => range(block.rows).map((i) => block.row(i));
  const steady = steadySamples([...rowsOf(signals), ...rowsOf(references)], sampleRate);
  const rows = steady.length > MOST_ROWS ? random.spreadSample(steady.length, MOST_ROWS).map((k) => steady[k]) : steady;
  const versions = [gatherColumns(references, rows)];
  if (sampleRate > 2.5 * ARTIFACT_BAND && highPass < ARTIFACT_BAND / 2)
    versions.push(gatherColumns(filterZeroPhase(references, { high: ARTIFACT_BAND / sampleRate }, ORDER), rows));
  const evidence = Math.min(rows.length, steady.length * Math.max(1 / 8, USEFUL_RATE / sampleRate));
  const supported = Math.min(
    evidence / ROWS_PER_SOURCE,
    Math.max(USUAL_SOURCES, Math.sqrt(evidence / ROWS_PER_WEIGHT)),
  );
  return {
    channels: gatherColumns(signals, rows),
    references: stackRows(versions),
    sampleRate: (sampleRate * rows.length) / steady.length,
    mostSources: Math.max(2, Math.floor(supported)),
  };
}
