// One panel of lanes: its plot, the buttons beside each lane, and the pointer's gestures on it.

import { indexPeaks, type Rows } from '../../../plot/peaks.js';
import { type Lanes, lanesOf, plotTraces, type Trace } from '../../../plot/traces.js';
import type { SignalPanel, SignalPicture } from '../../questions/question.js';
import { lookFor, place } from '../canvas.js';
import { button, make } from '../dom.js';

/** Places across a plot are shares of its width. */
export interface PanelActions {
  readonly play: (lane: number, control: HTMLElement) => void;
  readonly toggle: (source: number) => void;
  readonly select: (from: number, to: number) => void;
  readonly zoom: (factor: number, at: number) => void;
}

/** In pixels. A shorter drag is a click. */
const LEAST_DRAG = 6;
const peakIndex = new WeakMap<Trace['values'], Uint32Array>();

function indexed(trace: Trace): Trace {
  const peaks = peakIndex.get(trace.values) ?? indexPeaks(trace.values);
  peakIndex.set(trace.values, peaks);
  return { ...trace, peaks, before: trace.before && indexed(trace.before) };
}

export class PanelView {
  readonly element: HTMLElement;
  private readonly plot = make('div');
  private readonly band = make('div', { class: 'band', hidden: '' });
  private readonly removers: HTMLElement[];
  private lanes: Lanes = lanesOf(0, 0);

  constructor(
    { traces, sources }: SignalPanel,
    isSound: boolean,
    private readonly actions: PanelActions,
  ) {
    const labelled = (label: string, kind: string): Record<string, string> => ({
      class: `icon ${kind}`,
      'aria-label': label,
      title: label,
      'aria-pressed': 'false',
    });
    this.removers = (sources ?? []).map((source, lane) =>
      button(labelled(`Remove ${traces[lane].name}`, 'remove'), () => actions.toggle(source)),
    );
    const controls = traces.map(({ name }, lane) => {
      const play: HTMLElement = button(labelled(`Play ${name}`, 'play'), () => actions.play(lane, play));
      return make('div', {}, ...(isSound ? [play] : []), ...this.removers.slice(lane, lane + 1));
    });
    const surface = make('div', { class: sources ? 'surface clickable' : 'surface' }, this.plot, this.band);
    this.element = make('div', { class: 'panel' }, surface, make('div', { class: 'lane-controls' }, ...controls));
    this.listen(surface, sources);
  }

  draw(panel: SignalPanel, { axis }: SignalPicture, rows: Rows): void {
    const look = lookFor(this.plot);
    const traces = panel.traces.map(indexed);
    this.lanes = lanesOf(look.width, traces.length);
    this.element.style.setProperty('--top', `${String(this.lanes.top)}px`);
    this.element.style.setProperty('--lane', `${String(this.lanes.height)}px`);
    place(this.plot, plotTraces(panel.heading || 'The series', [{ ...panel, traces }], axis, { ...look, rows }));
    this.removers.forEach((remover, lane) => remover.setAttribute('aria-pressed', String(traces[lane].removed)));
  }

  private shareAt({ clientX }: MouseEvent): number {
    const x = clientX - this.plot.getBoundingClientRect().left - this.lanes.left;
    return Math.max(0, Math.min(1, x / this.lanes.width));
  }

  private listen(surface: HTMLElement, sources: SignalPanel['sources']): void {
    const { band, actions } = this;
    let start: number | undefined;
    const spanTo = (event: MouseEvent): number[] => [start ?? 0, this.shareAt(event)].sort((a, b) => a - b);
    const end = (): void => {
      start = undefined;
      band.hidden = true;
    };
    surface.addEventListener('pointerdown', (event) => {
      if (event.button !== 0) return;
      start = this.shareAt(event);
      surface.setPointerCapture(event.pointerId);
    });
    surface.addEventListener('pointermove', (event) => {
      if (start === undefined) return;
      const [from, to] = spanTo(event).map((share) => this.lanes.left + share * this.lanes.width);
      band.hidden = to - from < LEAST_DRAG;
      Object.assign(band.style, { left: `${String(from)}px`, width: `${String(to - from)}px` });
    });
    surface.addEventListener('pointercancel', end);
    surface.addEventListener('pointerup', (event) => {
      if (start === undefined) return;
      const [from, to] = spanTo(event);
      const lane = Math.floor(
        (event.clientY - surface.getBoundingClientRect().top - this.lanes.top) / this.lanes.height,
      );
      end();
      if ((to - from) * this.lanes.width >= LEAST_DRAG) actions.select(from, to);
      else if (sources && lane >= 0 && lane < sources.length) actions.toggle(sources[lane]);
    });
    // A pinch on a trackpad arrives as a wheel with Ctrl. The plain wheel is left to scroll the page.
    const onWheel = (event: WheelEvent): void => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      actions.zoom(2 ** Math.max(-1, Math.min(1, event.deltaY / 100)), this.shareAt(event));
    };
    surface.addEventListener('wheel', onWheel, { passive: false });
  }
}
