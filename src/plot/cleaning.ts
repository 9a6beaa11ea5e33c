import { highPass } from '../audio/filters.js';
import type { Matrix } from '../core/matrix.js';
import { ACCENT, MUTED } from './colours.js';
import { peakIndices } from './peaks.js';
import { plotTraces, type Trace, type TraceLook } from './traces.js';

/** In Hz. As in an EEG viewer, since an amplifier's drift can dwarf everything else. */
const VIEW_CUTOFF = 0.3;

/** How to draw a recording at this rate, and the words for a title that say so. */
export function driftView(sampleRate = 0): { readonly note: string; readonly view: (X: Matrix) => Matrix } {
  if (sampleRate < 100 * VIEW_CUTOFF) return { note: '', view: (X) => X };
  return {
    note: ` (drawn without drift below ${String(VIEW_CUTOFF)} Hz)`,
    view: (X) => highPass(X, { cutoff: VIEW_CUTOFF, sampleRate, order: 2 }),
  };
}

/** The most extreme of this many stretches may leave the lane, so that one glitch does not flatten a trace. */
const STRETCHES = 200;

function spanOf(traces: readonly Trace[]): [number, number] {
  const ends = traces.flatMap(({ values }) => {
    const peaks = Float64Array.from(peakIndices(values, STRETCHES), (i) => values[i]).sort();
    const skipped = Number(values.length > 10 * STRETCHES);
    return [peaks[skipped], peaks[peaks.length - 1 - skipped]];
  });
  return [Math.min(...ends), Math.max(...ends)];
}

/** Channels before and after cleaning, side by side and each on one scale, as SVG. */
export function plotCleaning(
  title: string,
  before: readonly Trace[],
  after: readonly Trace[],
  time?: Trace,
  look?: TraceLook,
): string {
  const spans = before.map((trace, j) => spanOf([trace, after[j]]));
  const scaled = (traces: readonly Trace[]): Trace[] => traces.map((trace, j) => ({ ...trace, span: spans[j] }));
  const panels = [
    { heading: 'Before', colour: MUTED, traces: scaled(before) },
    { heading: 'After, on the same scales', colour: ACCENT, traces: scaled(after) },
  ];
  return plotTraces(title, panels, time, look);
}
