import { range } from '../core/lists.js';
import type { Matrix } from '../core/matrix.js';
import { ACCENT, MUTED } from './colours.js';
import { plotTraces, type Trace, type TraceLook } from './traces.js';

/** The columns of `sources`, named as in every output: "source 1" and on. */
export function sourceTraces(sources: Matrix): Trace[] {
  return range(sources.cols).map((k) => ({ name: `source ${String(k + 1)}`, values: sources.column(k) }));
}

/** The recorded signals beside the sources found in them, as SVG. */
export function plotSeparation(
  title: string,
  inputs: readonly Trace[],
  sources: Matrix,
  time?: Trace,
  look?: TraceLook,
): string {
  const panels = [
    { heading: 'Inputs', colour: MUTED, traces: inputs },
    { heading: 'Sources', colour: ACCENT, traces: sourceTraces(sources) },
  ];
  return plotTraces(title, panels, time, look);
}
