// Puts plots on the page, at its width and in its colours.

import type { Look } from '../../plot/figure.js';

const LEAST_WIDTH = 240;
const darkness = matchMedia('(prefers-color-scheme: dark)');

/** The theme is named outright, since the page's policy would refuse a style sheet inside a plot. */
export function lookFor(box: HTMLElement): Look & { readonly width: number } {
  const width = Math.max(LEAST_WIDTH, Math.floor(box.getBoundingClientRect().width));
  return { width, theme: darkness.matches ? 'dark' : 'light', showTitle: false };
}

/** `svg` must come from `src/plot`, which escapes all text. */
export function place(box: HTMLElement, svg: string): void {
  box.replaceChildren(new DOMParser().parseFromString(svg, 'image/svg+xml').documentElement);
}

/** Calls `redraw` when the box gets another width, or the page other colours. */
export function watchLook(box: HTMLElement, redraw: () => void): void {
  let width = 0;
  new ResizeObserver(() => {
    const isNew = width > 0 && box.clientWidth > 0 && box.clientWidth !== width;
    width = box.clientWidth;
    // Drawing changes the height, which an observer may not do to its own box.
    if (isNew) requestAnimationFrame(redraw);
  }).observe(box);
  darkness.addEventListener('change', redraw);
}
