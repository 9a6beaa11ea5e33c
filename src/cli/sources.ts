// The outputs of every command whose result is a set of sources.

import { basename } from 'node:path';
import type { Command } from 'commander';
import { count, MercerError } from '../core/errors.js';
import type { Matrix } from '../core/matrix.js';
import type { NamedValues } from '../io/formats/text-writers.js';
import type { Signals } from '../io/signals.js';
import { defaultName } from '../io/table.js';
import { plotSeparation, sourceTraces } from '../plot/separation.js';
import type { Trace } from '../plot/traces.js';
import { displayName, FILE_HELP } from './arguments.js';
import { writeOutput } from './files.js';
import { recordingRate, SIGNAL_FORMATS, writeColumns } from './outputs.js';
import { alignedResult, copiedColumn, fileRow } from './rows.js';

export interface SourceFlags {
  readonly out?: string;
  readonly plot?: string;
  readonly json?: boolean;
}

/** Sources, and how they came about. */
interface Result {
  readonly sources: Matrix;
  readonly method: string;
}

export function addSourceFlags(command: Command): Command {
  return command
    .argument('<file>', FILE_HELP)
    .option('--out <file>', `write the result as ${SIGNAL_FORMATS}`)
    .option('--plot <file>', 'draw the result as SVG')
    .option('--json', 'print the whole result as JSON instead of a summary');
}

export function checkPlotName(plot: string | undefined): void {
  if (plot === undefined || !/\.(png|jpe?g|pdf|gif)$/i.test(plot)) return;
  throw new MercerError('invalid-option', `--plot writes SVG, so ${plot} would not open. End the name in .svg.`);
}

function outputName(column: Signals['carried'][number], { time }: Signals): string {
  return column === time && column.name === defaultName(column.position) ? 'time' : column.name;
}

const SECONDS = 'time (s)';

/** A time column can place the samples in a plot if it is numeric, complete and never falls. Failing that, a rate can. */
export function timeAxis(signals: Signals): Trace | undefined {
  const { time, sampleRate, data } = signals;
  if (time?.kind === 'number' && !time.flaw && !time.values.some((value, i) => value < time.values[i - 1]))
    return { name: outputName(time, signals), values: time.values };
  if (sampleRate === undefined) return undefined;
  return {
    name: SECONDS,
    values: Float64Array.from({ length: data.rows }, (_, i) => fileRow(signals, i) / sampleRate),
  };
}

/** Writes results that have a value for each row. In text, a recording's rows get their time. */
export function writeSignals(path: string, signals: Signals, results: readonly NamedValues[]): void {
  const { time, sampleRate, origin, data } = signals;
  const carried = signals.carried.map((column) => ({
    ...copiedColumn(signals, column),
    name: outputName(column, signals),
  }));
  if (time === undefined && sampleRate !== undefined) {
    const values = Float64Array.from({ length: origin?.table.rows ?? data.rows }, (_, i) => i / sampleRate);
    carried.unshift({ name: SECONDS, values });
  }
  const aligned = results.map((column) => alignedResult(signals, column));
  writeColumns(path, carried, aligned, recordingRate(path, signals));
}

export function writeSources(file: string, signals: Signals, { sources, method }: Result, flags: SourceFlags): void {
  if (flags.out !== undefined) writeSignals(flags.out, signals, sourceTraces(sources));
  if (flags.plot !== undefined) {
    const title = `${basename(displayName(file))}, separated by ${method}`;
    writeOutput(flags.plot, [plotSeparation(title, signals.channels, sources, timeAxis(signals))]);
  }
}

/** The lines that open a summary. */
export function describeInput(file: string, { data, notes }: Signals): string[] {
  return [`Read ${count(data.rows, 'row')} of ${count(data.cols, 'signal')} from ${displayName(file)}.`, ...notes];
}

/** The line that closes a summary. */
export function describeOutputs(paths: readonly (string | undefined)[]): string {
  const written = paths.filter((path) => path !== undefined);
  return written.length > 0
    ? `Wrote ${written.join(' and ')}.`
    : 'Add --out FILE.csv to keep the sources, or --plot FILE.svg to see them.';
}

/** The fields that open the output of --json. */
export function jsonHead(
  { data, channels, carried, time, notes }: Signals,
  { sources, method }: Result,
): Record<string, unknown> {
  return {
    method,
    rows: data.rows,
    components: sources.cols,
    columns: channels.map(({ name }) => name),
    timeColumn: time?.name ?? null,
    leftOut: carried.map(({ name }) => name),
    notes,
  };
}
