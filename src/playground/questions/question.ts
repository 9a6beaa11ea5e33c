// What the page knows of a question and its answer. Nothing here touches the DOM.

import type { Diagnostics, Progress } from '../../core/diagnostics.js';
import type { ReadOptions } from '../../io/options.js';
import type { Model } from '../../models/saved/kinds.js';
import type { Executor } from '../../parallel/index.js';
import type { Look } from '../../plot/figure.js';
import type { Panel, Trace } from '../../plot/traces.js';
import type { DataFile } from '../files/open.js';

export interface Request {
  readonly files: readonly DataFile[];
  readonly reading: ReadOptions;
  /** The positions of the columns that the user ticked, ascending. Default: those that the command would take. */
  readonly ticked: readonly number[] | undefined;
  /** The value of the question's setting: a count, or the position of a column. */
  readonly setting: number | undefined;
  readonly pool: Executor;
  /** For the options of each call to the pool. */
  readonly controls: { readonly signal: AbortSignal; readonly onProgress: (progress: Progress) => void };
}

export interface Setting {
  readonly kind: 'count' | 'column';
  readonly label: string;
  /** The command's flag, by which messages name it. */
  readonly flag: string;
}

export interface Question {
  readonly title: string;
  readonly hint: string;
  readonly needsTwoFiles?: boolean;
  readonly setting?: Setting;
  readonly example: { readonly story: string; readonly files: () => File[] };
  readonly ask: (request: Request) => Promise<Answer>;
}

export interface SignalPanel extends Panel {
  /** The source in each lane, if a click may remove it. */
  readonly sources?: readonly number[];
}

export interface SignalPicture {
  readonly panels: readonly SignalPanel[];
  readonly axis: Trace | undefined;
  /** Samples a second, if the signals are sound. */
  readonly soundRate?: number | undefined;
  readonly caption?: string;
}

/** What the user leaves with. */
export interface Takeaway {
  readonly result: { readonly name: string; readonly content: () => Promise<Blob> };
  readonly model: { readonly name: string; readonly fitted: Model } | undefined;
  readonly command: string;
  readonly script: string;
}

export interface Answer {
  readonly sentence: string;
  readonly picture: SignalPicture | ((look: Look) => string);
  /** A table, with its header first. */
  readonly details?: readonly (readonly string[])[];
  readonly notes: readonly string[];
  readonly diagnostics: Diagnostics;
  readonly takeaway: Takeaway;
  /** The answer with this source removed, or put back. */
  readonly toggle?: (source: number) => Answer;
}
