// Named amounts as horizontal bars.

import { ACCENT, FAINT, GRID, MUTED } from './colours.js';
import { figure, type Look, MARGIN } from './figure.js';
import { linearScale, ticksOf } from './scale.js';
import { CHARACTER_WIDTH, element, shifted, shorten, text, wrap } from './svg.js';

export interface Bar {
  readonly name: string;
  readonly value: number;
  readonly highlighted: boolean;
}

const WIDTH = 680;
const STEP = 28;
const MOST_BARS = 40;
const LONGEST_LABEL = 28;

/** An SVG document, with the bars in the given order. Those that do not fit are counted under the axis. */
export function plotBars(title: string, measure: string, bars: readonly Bar[], look: Look = {}): string {
  const { width = WIDTH } = look;
  const shown = bars.slice(0, MOST_BARS);
  const longest = Math.min(LONGEST_LABEL, Math.floor((0.35 * width) / CHARACTER_WIDTH));
  const labels = shown.map(({ name }) => shorten(name, longest));
  const left = 2 * MARGIN + CHARACTER_WIDTH * Math.max(0, ...labels.map((label) => label.length));
  const [length, bottom] = [width - left - 2 * MARGIN, STEP * shown.length];
  const x = linearScale([0, Math.max(0, ...shown.map(({ value }) => value)) || 1], [0, length]).nice();
  const part = shown.length < bars.length ? ` (the first ${String(shown.length)} of ${String(bars.length)})` : '';
  const axisName = wrap(measure + part, Math.floor(length / CHARACTER_WIDTH));
  const plot = shifted(left, MARGIN, [
    ...ticksOf(x, length).flatMap(({ at, label }) => [
      element('line', { x1: at, x2: at, y2: bottom + 4, stroke: GRID }),
      text(label, { x: at, y: bottom + 18, 'text-anchor': 'middle', fill: MUTED }),
    ]),
    ...shown.map(({ name, value, highlighted }, k) =>
      shifted(0, STEP * k, [
        text(name, {}, 'title'),
        text(labels[k], { x: -8, y: STEP / 2 + 4, 'text-anchor': 'end' }),
        element('rect', { y: 5, width: x(value), height: STEP - 10, rx: 2, fill: highlighted ? ACCENT : FAINT }),
      ]),
    ),
    ...axisName.map((line, k) => text(line, { x: length / 2, y: bottom + 38 + 16 * k, 'text-anchor': 'middle' })),
  ]);
  return figure(title, { width, height: bottom + 48 + 16 * axisName.length, parts: [plot] }, look);
}

/** How many rows have each name, the most first. */
export function plotCounts(
  title: string,
  names: readonly (string | number | boolean)[],
  counts: readonly number[],
  look?: Look,
): string {
  const bars = names.map((name, k) => ({ name: String(name), value: counts[k], highlighted: true }));
  return plotBars(
    title,
    'rows',
    bars.sort((a, b) => b.value - a.value),
    look,
  );
}
