import { escapeControls } from '../core/errors.js';

type Attributes = Readonly<Record<string, string | number>>;

export const GRID = '#e3e6ea';
export const MUTED = '#57606a';
export const ACCENT = '#0b62b8';
/** A generous mean at the default size, for leaving room for a label. */
export const CHARACTER_WIDTH = 7;

/** Users' text as XML character data. XML 1.0 cannot hold control characters or lone surrogates at all. */
function escapeXml(content: string): string {
  return escapeControls(content)
    .replace(/[\p{Cs}\ufffe\uffff]/gu, '\ufffd')
    .replace(/[&<>"']/g, (character) => `&#${String(character.charCodeAt(0))};`);
}

/** A tenth of a pixel is as fine as a screen shows. */
export function pixels(value: number): string {
  return String(Math.round(value * 10) / 10);
}

/** An element. Attribute values are escaped; `children` are markup, and must come from these functions. */
export function element(name: string, attributes: Attributes, children: readonly string[] = []): string {
  const written = Object.entries(attributes).map(
    ([key, value]) => ` ${key}="${typeof value === 'number' ? pixels(value) : escapeXml(value)}"`,
  );
  return `<${name}${written.join('')}${children.length === 0 ? '/>' : `>${children.join('\n')}</${name}>`}`;
}

export function text(content: string, attributes: Attributes, name = 'text'): string {
  return element(name, attributes, [escapeXml(content)]);
}

export function shorten(label: string, longest: number): string {
  const characters = Array.from(label);
  return characters.length > longest ? `${characters.slice(0, longest - 1).join('')}…` : label;
}

export function heading(title: string, x: number): string {
  return text(title, { x, y: 28, 'font-size': 17, 'font-weight': 600 });
}

/** The width that a document needs for `heading(title, x)`. */
export function headingWidth(title: string, x: number): number {
  return x + 10 * title.length + 16;
}

export function svgDocument(title: string, width: number, height: number, children: readonly string[]): string {
  const attributes = {
    xmlns: 'http://www.w3.org/2000/svg',
    width,
    height,
    viewBox: `0 0 ${pixels(width)} ${pixels(height)}`,
    role: 'img',
    'font-family': 'system-ui, Helvetica, Arial, sans-serif',
    'font-size': 12,
    fill: '#24292f',
  };
  return `${element('svg', attributes, [text(title, {}, 'title'), element('rect', { width, height, fill: '#fff' }), ...children])}\n`;
}
