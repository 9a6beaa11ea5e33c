// Makes elements. Text always goes in as text nodes, so users' names are never markup.

import { escapeControls } from '../../core/errors.js';
import type { State } from '../session.js';

/** Brings a part of the page up to date. */
export type View = (state: State) => void;

type Attributes = Readonly<Record<string, string>>;

export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children.map((child) => (typeof child === 'string' ? escapeControls(child) : child)));
  return element;
}

export function button(attributes: Attributes, onClick: () => void, ...children: (Node | string)[]): HTMLButtonElement {
  const element = make('button', { type: 'button', ...attributes }, ...children);
  element.addEventListener('click', onClick);
  return element;
}

/** An element of index.html. */
export function part(id: string): HTMLElement {
  const element = document.getElementById(id);
  if (element === null) throw new Error(`The page has no #${id}.`);
  return element;
}

/** Leaves equal text alone, so that a screen reader does not announce it again. */
export function setText(element: Element, text: string): void {
  if (element.textContent !== escapeControls(text)) element.textContent = escapeControls(text);
}

/** Runs `view` only when one of the values that it `dependsOn` is another. */
export function whenChanged(dependsOn: (state: State) => readonly unknown[], view: View): View {
  let last: readonly unknown[] | undefined;
  return (state) => {
    const now = dependsOn(state);
    if (last?.length === now.length && now.every((value, k) => value === last?.[k])) return;
    last = now;
    view(state);
  };
}

/** A table in a box that scrolls sideways, also by keyboard. Columns of numbers are set to the right. */
export function table(label: string, [header, ...rows]: readonly (readonly (Node | string)[])[]): HTMLElement {
  const isNumber = (cell: Node | string): boolean =>
    typeof cell === 'string' && /^(-?[\d.,]+(e[-+]\d+)?%?)?$/.test(cell);
  const kinds = header.map((_, j) => ({ class: rows.every((row) => isNumber(row[j])) ? 'number' : 'words' }));
  const head = make(
    'thead',
    {},
    make('tr', {}, ...header.map((cell, j) => make('th', { scope: 'col', ...kinds[j] }, cell))),
  );
  const body = make(
    'tbody',
    {},
    ...rows.map((row) => make('tr', {}, ...row.map((cell, j) => make('td', kinds[j], cell)))),
  );
  return make(
    'div',
    { class: 'scroller', tabindex: '0', role: 'group', 'aria-label': label },
    make('table', {}, head, body),
  );
}

export function download(name: string, content: Blob): void {
  const url = URL.createObjectURL(content);
  make('a', { href: url, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}
