import { plotTraces, type Trace } from './traces.js';

/** The share of the samples at either extreme that may leave the lane, so that one glitch does not flatten a trace. */
const CLIPPED = 0.0005;
const MOST_SORTED = 20_000;

function spanOf(traces: readonly Trace[]): [number, number] {
  const ends = traces.flatMap(({ values }) => {
    const step = Math.ceil(values.length / MOST_SORTED);
    const sorted = Float64Array.from({ length: Math.ceil(values.length / step) }, (_, i) => values[i * step]).sort();
    const skipped = Math.floor(CLIPPED * sorted.length);
    return [sorted[skipped], sorted[sorted.length - 1 - skipped]];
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
