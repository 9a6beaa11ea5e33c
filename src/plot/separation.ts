import { range } from '../core/lists.js';
import type { Matrix } from '../core/matrix.js';
import { plotTraces, type Trace } from './traces.js';

/** The columns of `sources`, named as in every output: "source 1" and on. */
export function sourceTraces(sources: Matrix): Trace[] {
  return range(sources.cols).map((k) => ({ name: `source ${String(k + 1)}`, values: sources.column(k) }));
}

/** The recorded signals beside the sources found in them, as SVG. */
export function plotSeparation(title: string, inputs: readonly Trace[], sources: Matrix, time?: Trace): string {
  const panels = [
    { heading: 'Inputs', colour: '#57606a', traces: inputs },
    { heading: 'Sources', colour: '#0b62b8', traces: sourceTraces(sources) },
  ];
  return plotTraces(title, panels, time);
}
