// One variable against another, a dot for each row.

import { count } from '../core/errors.js';
import { Random } from '../core/random.js';
import { type Axis, levelsOf, makeAxis, type Series } from './axis.js';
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

const WIDTH = 560;
const HEIGHT = 440;
const TOP = 56;
const LEGEND_WIDTH = 190;
const MOST_DOTS = 4000;
const LONGEST_NAME = 60;
const LONGEST_CLASS = 20;
const COLOURS = [
  ACCENT,
  '#e07b00',
  '#009e73',
  '#cc3d8f',
  '#56b4e9',
  '#8c564b',
  '#7b4fc9',
  '#b5a800',
  '#24292f',
  '#d62728',
];

export const MOST_CLASSES = COLOURS.length;

/** Whether a series has few enough values, each met often enough, to colour dots by. */
export function isClass(series: Series): boolean {
  const { size } = new Set(Array.from<number | string>(series.values));
  return size >= 2 && size <= COLOURS.length && series.values.length >= 2 * size;
}

function widestTick({ ticks }: Axis): number {
  return CHARACTER_WIDTH * Math.max(0, ...ticks.map(({ label }) => label.length));
}

function drawLegend(name: string, colours: ReadonlyMap<number | string, string>): string {
  return element('g', { transform: `translate(${pixels(WIDTH + 20)} 12)` }, [
    text(shorten(name, LONGEST_CLASS), { 'font-weight': 600 }),
    ...[...colours].flatMap(([level, fill], k) => [
      element('circle', { cx: 5, cy: 20 * k + 16, r: 5, fill }),
      text(shorten(String(level), LONGEST_CLASS), { x: 16, y: 20 * k + 20 }),
    ]),
  ]);
}

/** The rows to draw: `always` on top of a random sample. The random order keeps one class from hiding the others. */
function rowsToDraw(rows: number, always: readonly number[]): number[] {
  const kept = new Set(always.slice(0, MOST_DOTS / 2));
  const others = Array.from(new Random().permutation(rows)).filter((row) => !kept.has(row));
  return [...others.slice(0, MOST_DOTS - kept.size), ...kept];
}

/**
 * An SVG document. `classes` colours the dots, if it passes `isClass`. Many rows are thinned to a random sample, but for
 * the first of those in `always`. The rows in `ringed` are drawn over the rest, with an outline.
 */
export function plotScatter(
  title: string,
  x: Series,
  y: Series,
  classes?: Series,
  always: readonly number[] = [],
  ringed: readonly number[] = [],
): string {
  const [across, up] = [makeAxis(x, 0, WIDTH), makeAxis(y, HEIGHT, 0)];
  const rows = x.values.length;
  const shown = rowsToDraw(rows, always);
  const legend = classes && isClass(classes) ? classes : undefined;
  const colours = new Map(legend && levelsOf(legend).map((level, k) => [level, COLOURS[k]] as const));
  const slanted = widestTick(across) + 6 > WIDTH / across.ticks.length;
  const tickHeight = slanted ? 0.7 * widestTick(across) + 18 : 18;
  const left = Math.max(widestTick(up) + 48, slanted ? tickHeight : 0);
  const thinned =
    shown.length < rows
      ? `${always.length > 0 ? 'the highest, and others at random: ' : 'a random '}${shown.length.toLocaleString('en-US')} of ${count(rows, 'row')}`
      : undefined;
  const dots = (drawn: readonly number[], r: number): string[] =>
    drawn.map((row) =>
      element('circle', {
        cx: across.place(row),
        cy: up.place(row),
        r,
        fill: (legend && colours.get(legend.values[row])) ?? ACCENT,
      }),
    );

  const plot = element('g', { transform: `translate(${pixels(left)} ${pixels(TOP)})` }, [
    ...across.ticks.flatMap(({ at, label }) => [
      element('line', { x1: at, x2: at, y2: HEIGHT + 4, stroke: GRID }),
      text(label, {
        transform: `translate(${pixels(at)} ${pixels(HEIGHT + 18)})${slanted ? ' rotate(-45)' : ''}`,
        'text-anchor': slanted ? 'end' : 'middle',
        fill: MUTED,
      }),
    ]),
    ...up.ticks.flatMap(({ at, label }) => [
      element('line', { x1: -4, x2: WIDTH, y1: at, y2: at, stroke: GRID }),
      text(label, { x: -8, y: at + 4, 'text-anchor': 'end', fill: MUTED }),
    ]),
    element('rect', { width: WIDTH, height: HEIGHT, fill: 'none', stroke: MUTED }),
    text(shorten(x.name, LONGEST_NAME), { x: WIDTH / 2, y: HEIGHT + tickHeight + 22, 'text-anchor': 'middle' }),
    text(shorten(y.name, LONGEST_NAME), {
      transform: `translate(${pixels(22 - left)} ${pixels(HEIGHT / 2)}) rotate(-90)`,
      'text-anchor': 'middle',
    }),
    element('g', { 'fill-opacity': rows > 1000 ? 0.5 : 0.8 }, dots(shown, rows > 1000 ? 2 : 3)),
    ...(ringed.length > 0 ? [element('g', { stroke: '#000', 'stroke-width': 1.5 }, dots(ringed, 5))] : []),
    ...(legend ? [drawLegend(legend.name, colours)] : []),
    ...(thinned ? [text(thinned, { x: WIDTH, y: -6, 'text-anchor': 'end', fill: MUTED })] : []),
  ]);
  const width = Math.max(left + WIDTH + (legend ? LEGEND_WIDTH : 32), headingWidth(title, left));
  return svgDocument(title, width, TOP + HEIGHT + tickHeight + 40, [heading(title, left), plot]);
}
