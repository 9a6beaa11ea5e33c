// One variable against another, a dot for each row.

import { count } from '../core/errors.js';
import { Random } from '../core/random.js';
import { type Axis, levelsOf, makeAxis, type Series } from './axis.js';
import { ACCENT, CLASS_COLOURS, GRID, INK, MUTED } from './colours.js';
import { type Drawing, figure, type Look, MARGIN } from './figure.js';
import { CHARACTER_WIDTH, element, pixels, shifted, shorten, text } from './svg.js';

const WIDTH = 680;
const MOST_DOTS = 4000;
const LONGEST_CLASS = 20;
const LEGEND_LINE = 20;

export const MOST_CLASSES = CLASS_COLOURS.length;

/** Whether a series has few enough values, each met often enough, to colour dots by. */
export function isClass(series: Series): boolean {
  const { size } = new Set(Array.from<number | string>(series.values));
  return size >= 2 && size <= MOST_CLASSES && series.values.length >= 2 * size;
}

function widestTick({ ticks }: Axis): number {
  return CHARACTER_WIDTH * Math.max(0, ...ticks.map(({ label }) => label.length));
}

/** The entries flow like words. */
function drawLegend(name: string, colours: ReadonlyMap<number | string, string>, width: number): Drawing {
  const heading = shorten(name, LONGEST_CLASS);
  let [x, y] = [MARGIN + (CHARACTER_WIDTH + 1) * heading.length + 14, LEGEND_LINE];
  const parts = [text(heading, { x: MARGIN, y, 'font-weight': 600 })];
  for (const [level, fill] of colours) {
    const label = shorten(String(level), LONGEST_CLASS);
    const length = 15 + CHARACTER_WIDTH * label.length;
    if (x + length > width - MARGIN) [x, y] = [MARGIN, y + LEGEND_LINE];
    parts.push(element('circle', { cx: x + 5, cy: y - 4, r: 5, fill }), text(label, { x: x + 15, y }));
    x += length + 14;
  }
  return { width, height: y, parts };
}

/** The rows to draw: `always` on top of a random sample. The random order keeps one class from hiding the others. */
function rowsToDraw(rows: number, always: readonly number[]): number[] {
  const kept = new Set(always.slice(0, MOST_DOTS / 2));
  const others = Array.from(new Random().permutation(rows)).filter((row) => !kept.has(row));
  return [...others.slice(0, MOST_DOTS - kept.size), ...kept];
}

/**
 * An SVG document. `classes` colours the dots, if it passes `isClass`. Many rows are thinned to a random sample, but for
 * the first of those in `always`. The labelled rows in `ringed` are drawn over the rest, with an outline.
 */
export function plotScatter(
  title: string,
  x: Series,
  y: Series,
  classes?: Series,
  always: readonly number[] = [],
  ringed: readonly number[] = [],
  look: Look = {},
): string {
  const { width = WIDTH } = look;
  const height = Math.min(440, Math.max(240, Math.round(0.65 * width)));
  const up = makeAxis(y, height, 0);
  const left = Math.min(width / 2, Math.max(widestTick(up) + 40, typeof x.values[0] === 'string' ? 80 : 0));
  const length = width - left - 2 * MARGIN;
  const across = makeAxis(x, 0, length);
  const rows = x.values.length;
  const shown = rowsToDraw(rows, always);
  const coloured = classes && isClass(classes) ? classes : undefined;
  const colours = new Map(coloured && levelsOf(coloured).map((level, k) => [level, CLASS_COLOURS[k]] as const));
  const legend = coloured && drawLegend(coloured.name, colours, width);
  const top = MARGIN + (legend?.height ?? 0);
  const slanted = widestTick(across) + 6 > length / across.ticks.length;
  const tickHeight = slanted ? 0.7 * widestTick(across) + 18 : 18;
  const sample = `${always.length > 0 ? 'the highest, and others at random, ' : 'a random '}${shown.length.toLocaleString('en-US')}`;
  const remarks = [
    ...(shown.length < rows ? [`Drawn: ${sample} of ${count(rows, 'row')}`] : []),
    ...(ringed.length > 0 ? ['The ringed rows were labelled'] : []),
  ];
  const caption = remarks.length > 0 ? remarks.join('. ') : undefined;
  const dots = (drawn: readonly number[], r: number): string[] =>
    drawn.map((row) =>
      element('circle', {
        cx: across.place(row),
        cy: up.place(row),
        r,
        fill: (coloured && colours.get(coloured.values[row])) ?? ACCENT,
      }),
    );

  const plot = shifted(left, top, [
    ...across.ticks.flatMap(({ at, label }) => [
      element('line', { x1: at, x2: at, y2: height + 4, stroke: GRID }),
      text(label, {
        transform: `translate(${pixels(at)} ${pixels(height + 18)})${slanted ? ' rotate(-45)' : ''}`,
        'text-anchor': slanted ? 'end' : 'middle',
        fill: MUTED,
      }),
    ]),
    ...up.ticks.flatMap(({ at, label }) => [
      element('line', { x1: -4, x2: length, y1: at, y2: at, stroke: GRID }),
      text(label, { x: -8, y: at + 4, 'text-anchor': 'end', fill: MUTED }),
    ]),
    element('rect', { width: length, height, fill: 'none', stroke: MUTED }),
    text(shorten(x.name, Math.floor(length / CHARACTER_WIDTH)), {
      x: length / 2,
      y: height + tickHeight + 22,
      'text-anchor': 'middle',
    }),
    text(shorten(y.name, Math.floor(height / CHARACTER_WIDTH)), {
      transform: `translate(${pixels(20 - left)} ${pixels(height / 2)}) rotate(-90)`,
      'text-anchor': 'middle',
    }),
    element('g', { 'fill-opacity': rows > 1000 ? 0.5 : 0.8 }, dots(shown, rows > 1000 ? 2 : 3)),
    ...(ringed.length > 0 ? [element('g', { stroke: INK, 'stroke-width': 1.5 }, dots(ringed, 5))] : []),
  ]);
  const parts = [...(legend?.parts ?? []), plot];
  return figure(title, { width, height: top + height + tickHeight + 34, parts, caption }, look);
}
