// The document around a plot: its ground, its heading and its colours.

import { IN_THE_DARK, INK, MUTED, PAPER, type Theme } from './colours.js';
import { CHARACTER_WIDTH, element, pixels, shifted, text, wrap } from './svg.js';

export interface Look {
  /** In pixels, at least 240. The layout adapts, and the text keeps its size. Default: what suits the plot. */
  readonly width?: number | undefined;
  /** Default: `'auto'`. */
  readonly theme?: Theme | undefined;
  /** `false` leaves the title to screen readers and tooltips. Default: true. */
  readonly showTitle?: boolean | undefined;
}

export interface Drawing {
  readonly width: number;
  readonly height: number;
  readonly parts: readonly string[];
  /** A line or two under the plot. */
  readonly caption?: string | undefined;
}

export const MARGIN = 12;
const HEADING_LINE = 22;
const CAPTION_LINE = 16;
/** A figure may be put into a page, whose other elements its style sheet must leave alone. */
const SCOPE = 'mercer-plot-auto';
/** Users' text cannot match, as its quotation marks are escaped. */
const PAINT = /\b(fill|stroke)="(#\w+)"/g;

function darkStyle(markup: string): string {
  const rules = Array.from(markup.matchAll(PAINT), ([, property, light]) => {
    return `.${SCOPE} [${property}='${light}']{${property}:${IN_THE_DARK.get(light) ?? light}}`;
  });
  return element('style', {}, [`@media (prefers-color-scheme:dark){${[...new Set(rules)].join('')}}`]);
}

function inTheme(markup: string, theme: Theme): string[] {
  if (theme !== 'dark') return theme === 'auto' ? [darkStyle(markup), markup] : [markup];
  return [
    markup.replace(PAINT, (_, property: string, light: string) => `${property}="${IN_THE_DARK.get(light) ?? light}"`),
  ];
}

/** An SVG document. */
export function figure(title: string, drawing: Drawing, { theme = 'auto', showTitle = true }: Look): string {
  const { width, parts, caption } = drawing;
  const room = width - 2 * MARGIN;
  const heading = showTitle ? wrap(title, Math.floor(room / 10)) : [];
  const below = caption === undefined ? [] : wrap(caption, Math.floor(room / CHARACTER_WIDTH));
  const top = showTitle ? MARGIN + HEADING_LINE * heading.length : 0;
  const height = top + drawing.height + (below.length > 0 ? CAPTION_LINE * below.length + MARGIN : 0);
  const content = element('g', { fill: INK }, [
    element('rect', { width, height, fill: PAPER }),
    ...heading.map((line, k) =>
      text(line, { x: MARGIN, y: 28 + HEADING_LINE * k, 'font-size': 16, 'font-weight': 600 }),
    ),
    shifted(0, top, parts),
    ...below.map((line, k) => text(line, { x: MARGIN, y: top + drawing.height + 12 + CAPTION_LINE * k, fill: MUTED })),
  ]);
  const attributes = {
    xmlns: 'http://www.w3.org/2000/svg',
    ...(theme === 'auto' && { class: SCOPE }),
    width,
    height,
    viewBox: `0 0 ${pixels(width)} ${pixels(height)}`,
    role: 'img',
    'font-family': 'system-ui, Helvetica, Arial, sans-serif',
    'font-size': 12,
  };
  return `${element('svg', attributes, [text(title, {}, 'title'), ...inTheme(content, theme)])}\n`;
}
