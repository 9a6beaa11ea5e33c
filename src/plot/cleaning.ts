import { peakIndices, plotTraces, type Trace } from './traces.js';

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
export function plotCleaning(title: string, before: readonly Trace[], after: readonly Trace[], time?: Trace): string {
  const spans = before.map((trace, j) => spanOf([trace, after[j]]));
  const scaled = (traces: readonly Trace[]): Trace[] => traces.map((trace, j) => ({ ...trace, span: spans[j] }));
  const panels = [
    { heading: 'Before', colour: '#57606a', traces: scaled(before) },
    { heading: 'After, on the same scales', colour: '#0b62b8', traces: scaled(after) },
  ];
  return plotTraces(title, panels, time);
}
