// The public plots whose horizontal axis is time.

import { count, MercerError, quote } from '../../core/errors.js';
import { isList, isRecord, type MatrixInput } from '../../core/input.js';
import { Matrix } from '../../core/matrix.js';
import { positiveNumber, readOptions, type Rules } from '../../core/options.js';
import type { TableInput } from '../../core/variables.js';
import type { Changes } from '../../tasks/detect-changes.js';
import type { ArtifactRemoval } from '../../tasks/remove-artifacts.js';
import type { Separation } from '../../tasks/separate.js';
import type { Series } from '../axis.js';
import { driftView, plotCleaning } from '../cleaning.js';
import { ACCENT } from '../colours.js';
import { plotSeparation } from '../separation.js';
import { plotTraces, type Trace, type TraceLook } from '../traces.js';
import { type PlotOptions, plotRules, readSeries, requireResult } from './arguments.js';

/** The options of the plots whose horizontal axis is time. */
export interface SignalPlotOptions extends PlotOptions, TraceLook {
  /** Rows a second, which puts the axis in seconds. */
  readonly sampleRate?: number | undefined;
  /** A value for each row, as `readSignals` gives it. Numbers that never fall make the axis; others only label changes. */
  readonly time?: Series | undefined;
}

const signalRules: Rules<SignalPlotOptions> = {
  ...plotRules,
  sampleRate: positiveNumber(),
  time: {
    expects: 'a column: { name, values }',
    accepts: (value) => isRecord(value) && typeof value.name === 'string' && isList(value.values),
  },
  rows: {
    expects: 'two whole numbers that rise, from 0',
    accepts: (value) =>
      Array.isArray(value) &&
      value.length === 2 &&
      value.every(Number.isInteger) &&
      0 <= value[0] &&
      value[0] < value[1],
  },
};

const MOST_TRACES = 24;

function rises(values: Series['values']): values is ArrayLike<number> {
  for (let i = 0; i < values.length; i++) if (!Number.isFinite(values[i]) || values[i] < values[i - 1]) return false;
  return true;
}

interface Prepared extends SignalPlotOptions {
  readonly traces: readonly Trace[];
  readonly axis: Trace | undefined;
}

function prepare(caller: string, X: TableInput, options?: SignalPlotOptions, resultRows?: number): Prepared {
  const chosen = readOptions(caller, options, signalRules);
  const { time, sampleRate, rows } = chosen;
  const series = readSeries(caller, X, resultRows);
  const words = series.find(({ values }) => typeof values[0] === 'string');
  if (words) throw new MercerError('invalid-input', `${caller}: ${quote(words.name)} holds text. Leave it out of X.`);
  const { length } = series[0].values;
  const misfit = rows && rows[1] > length ? 'rows' : time && time.values.length !== length ? 'time' : undefined;
  if (misfit)
    throw new MercerError('invalid-option', `${caller}: ${misfit} must fit the ${count(length, 'row')} of X.`);
  const traces = series as Trace[];
  if (time && rises(time.values)) return { ...chosen, traces, axis: { name: time.name, values: time.values } };
  const seconds = sampleRate && Float64Array.from({ length }, (_, i) => i / sampleRate);
  return { ...chosen, traces, axis: seconds ? { name: 'time (s)', values: seconds } : undefined };
}

/**
 * Each column of X in a lane of its own, as SVG. A long series is thinned so that its peaks stay.
 *
 * @example
 * const svg = plotSignals(recording, { sampleRate: 250, rows: [0, 2500] });
 */
export function plotSignals(X: TableInput, options?: SignalPlotOptions): string {
  const { traces, axis, title = count(traces.length, 'signal'), ...look } = prepare('plotSignals', X, options);
  return plotTraces(title, [{ heading: '', colour: ACCENT, traces }], axis, look);
}

/**
 * The columns of X beside the sources that `separate` found in them, as SVG.
 *
 * @example
 * const svg = plotSources(recording, separate(recording), { sampleRate: 250 });
 */
export function plotSources(X: TableInput, result: Pick<Separation, 'sources'>, options?: SignalPlotOptions): string {
  requireResult('plotSources', result, 'separate', ['sources']);
  const sources = Matrix.from(result.sources);
  const { traces, axis, title, ...look } = prepare('plotSources', X, options, sources.rows);
  const found = `${count(sources.cols, 'source')} in ${count(traces.length, 'signal')}`;
  return plotSeparation(title ?? found, traces, sources, axis, look);
}

/**
 * A recording before and after `removeArtifacts`, on the same scales, as SVG. Given a `sampleRate` of 30 or more, it is
 * drawn without drift below 0.3 Hz.
 *
 * @example
 * const svg = plotArtifacts(eeg, removeArtifacts(eeg, { sampleRate: 250 }), { sampleRate: 250 });
 */
export function plotArtifacts(X: MatrixInput, result: ArtifactRemoval, options?: SignalPlotOptions): string {
  requireResult('plotArtifacts', result, 'removeArtifacts', ['cleaned', 'removed', 'reference', 'channels']);
  const { traces, axis, title, sampleRate, ...look } = prepare('plotArtifacts', X, options, result.cleaned.rows);
  const shown = [...new Set([...result.reference, ...result.channels])].filter((j) => j < traces.length);
  const { note, view } = driftView(sampleRate);
  const [before, after] = [Matrix.from(X), result.cleaned]
    .map(view)
    .map((signals) => shown.map((j) => ({ name: traces[j].name, values: signals.column(j) })));
  return plotCleaning(
    `${title ?? `${count(result.removed.length, 'source')} removed`}${note}`,
    before,
    after,
    axis,
    look,
  );
}

/**
 * A series with a line at each change that `detectChanges` found, as SVG. The first 24 columns are drawn.
 *
 * @example
 * const svg = plotChanges(series, detectChanges(series));
 */
export function plotChanges(X: TableInput, result: Pick<Changes, 'changePoints'>, options?: SignalPlotOptions): string {
  requireResult('plotChanges', result, 'detectChanges', ['changePoints']);
  const { traces, axis, time, title, ...look } = prepare('plotChanges', X, options);
  const { length } = traces[0].values;
  if (result.changePoints.some((row) => !(row < length)))
    throw new MercerError(
      'invalid-input',
      'plotChanges: a change lies beyond X. Pass the data that the result came from.',
    );
  const across = axis ?? { name: 'row, from 0', values: Float64Array.from({ length }, (_, i) => i) };
  const marks = result.changePoints.map((index) => ({
    index,
    label: String(time?.values[index] ?? Number(across.values[index].toFixed(3))),
  }));
  const found = marks.length === 0 ? 'No change' : count(marks.length, 'change');
  const part =
    traces.length > MOST_TRACES ? ` (the first ${String(MOST_TRACES)} of ${count(traces.length, 'column')})` : '';
  const panel = { heading: '', colour: ACCENT, traces: traces.slice(0, MOST_TRACES), marks };
  return plotTraces(`${title ?? found}${part}`, [panel], across, look);
}
