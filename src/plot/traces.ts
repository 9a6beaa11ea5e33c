// Signals drawn one above another, in panels side by side.

import { scaleLinear } from 'd3-scale';
import { CHARACTER_WIDTH, element, GRID, heading, MUTED, pixels, shorten, svgDocument, text } from './svg.js';

export interface Trace {
  readonly name: string;
  readonly values: ArrayLike<number>;
  /** The values at the bottom and the top of its lane. Default: its own range. */
  readonly span?: readonly [number, number];
}

export interface Mark {
  readonly index: number;
  readonly label: string;
}

export interface Panel {
  readonly heading: string;
  readonly colour: string;
  readonly traces: readonly Trace[];
  /** Samples at which a line crosses all the traces, ascending. */
  readonly marks?: readonly Mark[];
}

const LABEL_WIDTH = 104;
const LONGEST_LABEL = 14;
const TRACE_WIDTH = 600;
const PANEL_WIDTH = LABEL_WIDTH + TRACE_WIDTH + 24;
const TOP = 68;
const BOTTOM = 52;
const MARK_COLOUR = '#c2410c';

/** The indices of the lowest and the highest value in each of `buckets` stretches, so that no peak is lost. */
export function peakIndices(values: ArrayLike<number>, buckets: number): number[] {
  const kept: number[] = [];
  const stretches = Math.min(buckets, values.length);
  for (let bucket = 0, start = 0; bucket < stretches; bucket++) {
    const end = Math.floor(((bucket + 1) * values.length) / stretches);
    let low = start;
    let high = start;
    for (let i = start + 1; i < end; i++) {
      if (values[i] < values[low]) low = i;
      if (values[i] > values[high]) high = i;
    }
    kept.push(...new Set([Math.min(low, high), Math.max(low, high)]));
    start = end;
  }
  return kept;
}

function drawTrace(
  { name, values, span }: Trace,
  colour: string,
  x: (index: number) => number,
  top: number,
  height: number,
): string {
  const indices = peakIndices(values, TRACE_WIDTH);
  const shown = indices.map((i) => values[i] / 2);
  const y = scaleLinear(span?.map((end) => end / 2) ?? [Math.min(...shown), Math.max(...shown)], [
    top + height - 5,
    top + 5,
  ]).clamp(true);
  const path = indices.map((index, k) => `${pixels(x(index))},${pixels(y(shown[k]))}`).join(' ');
  return element('g', {}, [
    text(name, {}, 'title'),
    text(shorten(name, LONGEST_LABEL), { x: -10, y: top + height / 2 + 4, 'text-anchor': 'end' }),
    element('path', { d: `M${path}`, fill: 'none', stroke: colour, 'stroke-width': 0.9, 'stroke-linejoin': 'round' }),
  ]);
}

/** At most one line to a pixel, and a label wherever there is room. */
function drawMarks(marks: readonly Mark[], x: (index: number) => number, bottom: number): string[] {
  let [lastLine, lastLabel] = [-Infinity, -Infinity];
  return marks.flatMap(({ index, label }) => {
    const at = x(index);
    if (Math.abs(at - lastLine) < 1) return [];
    lastLine = at;
    const line = element(
      'line',
      { x1: at, x2: at, y1: TOP - 4, y2: bottom, stroke: MARK_COLOUR, 'stroke-dasharray': '4 3' },
      [text(label, {}, 'title')],
    );
    const short = shorten(label, 20);
    const half = (short.length * CHARACTER_WIDTH) / 2;
    const middle = Math.min(at, TRACE_WIDTH + 20 - half);
    if (middle - half < lastLabel) return [line];
    lastLabel = middle + half + CHARACTER_WIDTH;
    return [line, text(short, { x: middle, y: TOP - 10, 'text-anchor': 'middle', fill: MARK_COLOUR })];
  });
}

/** An SVG document. Each trace is scaled to its span; `axis` places the samples, and defaults to their rows. */
export function plotTraces(title: string, panels: readonly Panel[], axis?: Trace): string {
  const samples = panels[0].traces[0].values.length;
  const mostTraces = Math.max(...panels.map((panel) => panel.traces.length));
  const traceHeight = mostTraces > 16 ? 36 : 72;
  const bottom = TOP + mostTraces * traceHeight;
  const place = (index: number): number => axis?.values[index] ?? index + 1;
  const x = scaleLinear([place(0), place(samples - 1)], [0, TRACE_WIDTH]);
  const ticks = x.ticks(Math.abs(place(samples - 1)) < 1e6 ? 10 : 4);
  const format = x.tickFormat(ticks.length, '~f');

  const drawn = panels.map(({ heading: caption, colour, traces, marks = [] }, k) =>
    element('g', { transform: `translate(${pixels(k * PANEL_WIDTH + LABEL_WIDTH)})` }, [
      text(caption, { y: TOP - 10, 'font-size': 14, 'font-weight': 600, fill: colour }),
      ...ticks.flatMap((tick) => [
        element('line', { x1: x(tick), x2: x(tick), y1: TOP, y2: bottom + 4, stroke: GRID }),
        text(format(tick), { x: x(tick), y: bottom + 18, 'text-anchor': 'middle', fill: MUTED }),
      ]),
      text(axis?.name ?? 'row', { x: TRACE_WIDTH / 2, y: bottom + 38, 'text-anchor': 'middle', fill: MUTED }),
      ...traces.map((trace, i) =>
        drawTrace(trace, colour, (index) => x(place(index)), TOP + i * traceHeight, traceHeight),
      ),
      ...drawMarks(marks, (index) => x(place(index)), bottom),
    ]),
  );
  return svgDocument(title, panels.length * PANEL_WIDTH, bottom + BOTTOM, [heading(title, LABEL_WIDTH), ...drawn]);
}
