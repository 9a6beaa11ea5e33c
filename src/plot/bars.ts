// Named amounts as horizontal bars.

import { scaleLinear } from 'd3-scale';
import {
  ACCENT,
  CHARACTER_WIDTH,
  element,
  GRID,
  heading,
  headingWidth,
  MUTED,
  pixels,
  shorten,
  svgDocument,
  text,
} from './svg.js';

export interface Bar {
  readonly name: string;
  readonly value: number;
  readonly highlighted: boolean;
}

const WIDTH = 480;
const TOP = 48;
const STEP = 24;
const MOST_BARS = 40;
const LONGEST_LABEL = 28;

/** An SVG document, with the bars in the given order. Those that do not fit are counted under the axis. */
export function plotBars(title: string, measure: string, bars: readonly Bar[]): string {
  const shown = bars.slice(0, MOST_BARS);
  const labels = shown.map(({ name }) => shorten(name, LONGEST_LABEL));
  const left = 24 + CHARACTER_WIDTH * Math.max(...labels.map((label) => label.length));
  const height = STEP * shown.length;
  const x = scaleLinear([0, Math.max(0, ...shown.map(({ value }) => value)) || 1], [0, WIDTH])
    .nice()
    .clamp(true);
  const format = x.tickFormat(6, '~f');
  const caption =
    shown.length < bars.length ? `${measure} (the first ${String(shown.length)} of ${String(bars.length)})` : measure;
  const plot = element('g', { transform: `translate(${pixels(left)} ${pixels(TOP)})` }, [
    ...x
      .ticks(6)
      .flatMap((tick) => [
        element('line', { x1: x(tick), x2: x(tick), y2: height + 4, stroke: GRID }),
        text(format(tick), { x: x(tick), y: height + 18, 'text-anchor': 'middle', fill: MUTED }),
      ]),
    ...shown.map(({ name, value, highlighted }, k) =>
      element('g', {}, [
        text(name, {}, 'title'),
        text(labels[k], { x: -8, y: STEP * k + 16, 'text-anchor': 'end' }),
        element('rect', { y: STEP * k + 4, width: x(value), height: STEP - 8, fill: highlighted ? ACCENT : '#afb8c1' }),
      ]),
    ),
    text(caption, { x: WIDTH / 2, y: height + 40, 'text-anchor': 'middle' }),
  ]);
  const width = Math.max(left + WIDTH + 32, headingWidth(title, left));
  return svgDocument(title, width, TOP + height + 56, [heading(title, left), plot]);
}
