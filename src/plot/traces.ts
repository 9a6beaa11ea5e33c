// Signals drawn one above another, in panels that stand side by side where there is room.

import { ALERT, FAINT, GRID, MUTED } from './colours.js';
import { figure, type Look, MARGIN } from './figure.js';
import { peakIndices, type Rows } from './peaks.js';
import { linearScale, ticksOf } from './scale.js';
import { CHARACTER_WIDTH, element, pixels, shifted, shorten, text } from './svg.js';

export interface Trace {
  readonly name: string;
  readonly values: ArrayLike<number>;
  /** The values at the bottom and the top of its lane. Default: its own range. */
  readonly span?: readonly [number, number];
  /** From `indexPeaks`, for a trace that is drawn many times. */
  readonly peaks?: Uint32Array;
  /** Drawn faintly behind it, on the same scale. */
  readonly before?: Trace;
  /** Drawn faintly, with its name struck out. */
  readonly removed?: boolean;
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

export interface TraceLook extends Look {
  /** The stretch to draw: its first row, from 0, and the row after its last. Default: all. */
  readonly rows?: Rows | undefined;
}

/** Where the lanes lie within a panel, in pixels. */
export interface Lanes {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  /** Of each. */
  readonly height: number;
  /** The room that a lane leaves at its top for its label, if there is none at its side. */
  readonly labelHeight: number;
}

const PANEL_WIDTH = 728;
const LEAST_SIDE_BY_SIDE = 420;
const LEAST_WITH_SIDE_LABELS = 620;
const LABEL_WIDTH = 116;
const LONGEST_LABEL = 14;
const AXIS_HEIGHT = 48;

export function lanesOf(panelWidth: number, traces: number): Lanes {
  const isWide = panelWidth >= LEAST_WITH_SIDE_LABELS;
  const [left, labelHeight] = isWide ? [LABEL_WIDTH, 0] : [MARGIN, 14];
  const height = traces > 16 ? 36 + labelHeight : traces > 4 ? 62 : 88;
  return { left, top: 32, width: panelWidth - left - MARGIN, height, labelHeight };
}

/** What all the traces of a plot share. */
interface Frame extends Lanes {
  readonly rows: Rows;
  readonly x: (index: number) => number;
}

function brief(value: number): string {
  const size = Math.abs(value);
  const plain = size === 0 || (size >= 1e-3 && size < 1e5);
  return (plain ? String(Number(value.toPrecision(size < 10 ? 2 : 3))) : value.toExponential(0)).replace(/^-/, '−');
}

function drawLabel({ name, removed }: Trace, extent: string, { width, height, labelHeight }: Frame): string[] {
  const style: Record<string, string> = removed ? { fill: MUTED, 'text-decoration': 'line-through' } : {};
  const small = { 'text-anchor': 'end', 'font-size': 10, fill: MUTED };
  if (labelHeight === 0)
    return [
      text(shorten(name, LONGEST_LABEL), { x: -10, y: height / 2 - 1, 'text-anchor': 'end', ...style }),
      text(extent, { x: -10, y: height / 2 + 12, ...small }),
    ];
  const room = Math.max(4, Math.floor(width / CHARACTER_WIDTH) - extent.length);
  return [text(shorten(name, room), { y: 13, ...style }), text(extent, { x: width, y: 13, ...small })];
}

function drawLane(trace: Trace, colour: string, frame: Frame): string[] {
  const { rows, x, width, height, labelHeight } = frame;
  const layers = (trace.before ? [trace.before, trace] : [trace]).map(({ values, peaks }) => {
    const indices = peakIndices(values, Math.ceil(width), rows, peaks);
    return { indices, shown: indices.map((i) => values[i]) };
  });
  const all = layers.flatMap(({ shown }) => shown);
  const span = trace.span ?? [all.reduce((a, b) => Math.min(a, b)), all.reduce((a, b) => Math.max(a, b))];
  // Halved, the width of any span is finite.
  const y = linearScale([span[0] / 2, span[1] / 2], [height - 5, labelHeight + 5]);
  return [
    text(trace.name, {}, 'title'),
    ...drawLabel(trace, `${brief(span[0])} to ${brief(span[1])}`, frame),
    ...layers.map(({ indices, shown }, k) =>
      element('path', {
        d: `M${indices.map((index, i) => `${pixels(x(index))},${pixels(y(shown[i] / 2))}`).join(' ')}`,
        fill: 'none',
        stroke: trace.removed || k < layers.length - 1 ? FAINT : colour,
        'stroke-linejoin': 'bevel',
      }),
    ),
  ];
}

/** At most one line to a pixel, and a label wherever there is room. */
function drawMarks(marks: readonly Mark[], { x, rows, width }: Frame, bottom: number): string[] {
  let [lastLine, lastLabel] = [-Infinity, -Infinity];
  return marks.flatMap(({ index, label }) => {
    const at = x(index);
    if (index < rows[0] || index >= rows[1] || Math.abs(at - lastLine) < 1) return [];
    lastLine = at;
    const line = element(
      'line',
      { x1: at, x2: at, y1: -4, y2: bottom, stroke: ALERT, 'stroke-width': 1.5, 'stroke-dasharray': '4 3' },
      [text(label, {}, 'title')],
    );
    const short = shorten(label, 20);
    const half = (short.length * CHARACTER_WIDTH) / 2;
    const middle = Math.max(half - MARGIN, Math.min(at, width + MARGIN - half));
    if (middle - half < lastLabel) return [line];
    lastLabel = middle + half + CHARACTER_WIDTH;
    return [line, text(short, { x: middle, y: -10, 'text-anchor': 'middle', fill: ALERT })];
  });
}

/** An SVG document. Each trace is scaled to its span; `axis` places the samples, and defaults to their rows. */
export function plotTraces(title: string, panels: readonly Panel[], axis?: Trace, look: TraceLook = {}): string {
  const { width = panels.length * PANEL_WIDTH, rows = [0, panels[0].traces[0].values.length] } = look;
  const isStacked = width / panels.length < LEAST_SIDE_BY_SIDE;
  const panelWidth = isStacked ? width : width / panels.length;
  const mostTraces = Math.max(...panels.map((panel) => panel.traces.length));
  const lanes = lanesOf(panelWidth, mostTraces);
  const place = (index: number): number => axis?.values[index] ?? index + 1;
  const scale = linearScale([place(rows[0]), place(rows[1] - 1)], [0, lanes.width]);
  const frame = { ...lanes, rows, x: (index: number) => scale(place(index)) };
  const ticks = ticksOf(scale, lanes.width);

  let height = 0;
  const parts = panels.map(({ heading, colour, traces, marks = [] }, k) => {
    const bottom = (isStacked ? traces.length : mostTraces) * lanes.height;
    const top = (isStacked ? height : 0) + lanes.top;
    height = top + bottom + AXIS_HEIGHT;
    return shifted((isStacked ? 0 : k * panelWidth) + lanes.left, top, [
      text(heading, { y: -10, 'font-size': 14, 'font-weight': 600, fill: colour }),
      ...ticks.flatMap(({ at, label }) => {
        const half = (label.length * CHARACTER_WIDTH) / 2;
        const x = Math.max(half - lanes.left, Math.min(at, lanes.width + MARGIN - half));
        return [
          element('line', { x1: at, x2: at, y2: bottom + 4, stroke: GRID }),
          text(label, { x, y: bottom + 18, 'text-anchor': 'middle', fill: MUTED }),
        ];
      }),
      text(shorten(axis?.name ?? 'row', Math.floor(lanes.width / CHARACTER_WIDTH)), {
        x: lanes.width / 2,
        y: bottom + 36,
        'text-anchor': 'middle',
      }),
      ...traces.map((trace, i) => shifted(0, i * lanes.height, drawLane(trace, colour, frame))),
      ...drawMarks(marks, frame, bottom),
    ]);
  });
  return figure(title, { width, height, parts }, look);
}
