// Panels of signals that zoom together.

import type { Rows } from '../../../plot/peaks.js';
import type { SignalPicture } from '../../questions/question.js';
import { button, make, setText } from '../dom.js';
import { PanelView } from './panel.js';
import { stopSound, toggleSound } from './player.js';
import { rowAt, stretch, zoomed } from './zoom.js';

/** The slider moves in this many steps to a screen, so that an arrow key goes a useful way at any zoom. */
const STEPS_PER_VIEW = 10;

export class SignalViewer {
  private readonly total: number;
  private readonly panels: PanelView[];
  private readonly slider = make('input', { type: 'range', min: '0', 'aria-label': 'Move along the signals' });
  private readonly position = make('span', { class: 'position' });
  private readonly caption = make('p', { class: 'caption' });
  private rows: Rows;
  private frame = 0;

  constructor(
    box: HTMLElement,
    private picture: SignalPicture,
    toggle: (source: number) => void,
  ) {
    const total = (this.total = picture.panels[0].traces[0].values.length);
    this.rows = [0, total];
    const at = (share: number): number => rowAt(this.rows, share, picture.axis?.values);
    this.panels = picture.panels.map(
      (panel, k) =>
        new PanelView(panel, picture.soundRate !== undefined, {
          toggle,
          play: (lane, control) => this.play(this.picture.panels[k].traces[lane].values, control),
          select: (from, to) => this.moveTo(stretch(at(from), at(to) - at(from) + 1, total)),
          zoom: (factor, share) => this.moveTo(zoomed(this.rows, factor, total, at(share))),
        }),
    );
    this.slider.addEventListener('input', () => {
      this.moveTo(stretch(this.slider.valueAsNumber * this.step(), this.rows[1] - this.rows[0], total));
    });
    const tools = make(
      'div',
      { class: 'tools' },
      button({}, () => this.moveTo(zoomed(this.rows, 1 / 3, total)), 'Zoom in'),
      button({}, () => this.moveTo(zoomed(this.rows, 3, total)), 'Zoom out'),
      button({}, () => this.moveTo([0, total]), 'Show all'),
      this.slider,
      this.position,
    );
    box.replaceChildren(
      tools,
      make('div', { class: 'panels' }, ...this.panels.map(({ element }) => element)),
      this.caption,
    );
  }

  /** Takes a picture with the same panels and lanes. */
  show(picture: SignalPicture): void {
    stopSound();
    this.picture = picture;
    setText(this.caption, `${picture.caption ?? ''} Drag across a plot to zoom.`);
    this.draw();
  }

  draw(): void {
    const [from, to] = this.rows;
    const [first, last, total] = [from + 1, to, this.total].map((row) => row.toLocaleString('en-US'));
    const words = `Rows ${first} to ${last} of ${total}`;
    setText(this.position, words);
    this.slider.max = String(Math.ceil((this.total - to + from) / this.step()));
    this.slider.valueAsNumber = Math.ceil(from / this.step());
    this.slider.disabled = to - from === this.total;
    this.slider.setAttribute('aria-valuetext', words);
    this.panels.forEach((panel, k) => panel.draw(this.picture.panels[k], this.picture, this.rows));
  }

  close(): void {
    stopSound();
    cancelAnimationFrame(this.frame);
  }

  private step(): number {
    return Math.ceil((this.rows[1] - this.rows[0]) / STEPS_PER_VIEW);
  }

  /** However many gestures arrive, each frame is drawn once. */
  private moveTo(rows: Rows): void {
    this.rows = rows;
    cancelAnimationFrame(this.frame);
    this.frame = requestAnimationFrame(() => this.draw());
  }

  private play(values: ArrayLike<number>, control: HTMLElement): void {
    const [from, to] = this.rows;
    const samples = new Float32Array(to - from).map((_, i) => values[from + i]);
    toggleSound(control, samples, this.picture.soundRate ?? 0);
  }
}
