import { basename } from 'node:path';
import type { Command } from 'commander';
import { count, MercerError } from '../core/errors.js';
import { writeDelimited } from '../io/delimited.js';
import type { Signals } from '../io/signals.js';
import { defaultName } from '../io/table.js';
import { plotSeparation, sourceTraces } from '../plot/separation.js';
import type { Trace } from '../plot/traces.js';
import { describeSources } from '../tasks/describe-sources.js';
import {
  DEFAULT_SEPARATION_METHOD,
  separate,
  separateRules,
  type Separation,
  SEPARATION_METHODS,
  type SeparationMethod,
} from '../tasks/separate.js';
import { addInputFlags, choiceOf, displayName, type InputFlags, numberBy, readSignalFile } from './arguments.js';
import { checkOutputs, writeOutput } from './files.js';
import { alignColumns, printJson, printLines, withProgress } from './terminal.js';

interface Flags extends InputFlags {
  readonly out?: string;
  readonly plot?: string;
  readonly json?: boolean;
  readonly components?: number;
  readonly method: SeparationMethod;
  readonly seed?: number;
  readonly maxIterations?: number;
}

function summary(file: string, { data, channels, notes }: Signals, result: Separation): string[] {
  const { converged, iterations } = result.diagnostics;
  const table = describeSources(data, result).map(({ share, kurtosis, strongestColumn }, k) => [
    `source ${String(k + 1)}`,
    `${(100 * share).toFixed(1)}%`,
    kurtosis.toFixed(1),
    channels[strongestColumn].name,
  ]);
  return [
    `Read ${count(data.rows, 'row')} of ${count(data.cols, 'signal')} from ${displayName(file)}.`,
    ...notes,
    `${result.method} found ${count(result.sources.cols, 'source')} and ${converged ? 'converged in' : 'stopped after'} ${count(iterations, 'iteration')}.`,
    '',
    ...alignColumns([['', 'variance', 'kurtosis', 'strongest in'], ...table], 2),
    '',
  ];
}

function jsonReport(
  { data, channels, carried, time, notes }: Signals,
  { method, model, sources, diagnostics }: Separation,
): Record<string, unknown> {
  return {
    method,
    rows: data.rows,
    components: sources.cols,
    columns: channels.map(({ name }) => name),
    timeColumn: time?.name ?? null,
    leftOut: carried.map(({ name }) => name),
    notes,
    diagnostics,
    model: { mean: Array.from(model.mean), unmixing: model.unmixing.toArray(), mixing: model.mixing.toArray() },
    sources: sources.toArray(),
  };
}

function outputName(column: Signals['carried'][number], { time }: Signals): string {
  return column === time && column.name === defaultName(column.position) ? 'time' : column.name;
}

/** A time column can place the samples in a plot if it is numeric, complete and never falls. */
function timeAxis(signals: Signals): Trace | undefined {
  const { time } = signals;
  if (time?.kind !== 'number' || time.flaw || time.values.some((value, i) => value < time.values[i - 1]))
    return undefined;
  return { name: outputName(time, signals), values: time.values };
}

async function run(file: string, flags: Flags): Promise<void> {
  const { out, plot, method, components, seed, maxIterations } = flags;
  if (plot !== undefined && /\.(png|jpe?g|pdf|gif)$/i.test(plot)) {
    throw new MercerError('invalid-option', `--plot writes SVG, so ${plot} would not open. End the name in .svg.`);
  }
  checkOutputs([file], { out, plot });
  const signals = await readSignalFile(file, flags);
  const { rows, cols } = signals.data;
  if (rows <= cols) {
    const found = `${displayName(file)} has ${count(rows, 'row')} of ${count(cols, 'signal')}, and there must be more rows than signals`;
    throw new MercerError('invalid-input', `${found}. Put each sample on a line and each channel in a column.`);
  }
  const result = withProgress((onProgress) =>
    separate(signals.data, { method, components, seed, maxIterations, onProgress }),
  );

  const report = flags.json ? undefined : summary(file, signals, result);
  if (out !== undefined) {
    const carried = signals.carried.map((column) => ({ name: outputName(column, signals), values: column.values }));
    writeOutput(out, writeDelimited([...carried, ...sourceTraces(result.sources)]));
  }
  if (plot !== undefined) {
    const title = `${basename(displayName(file))}, separated by ${result.method}`;
    writeOutput(plot, [plotSeparation(title, signals.channels, result.sources, timeAxis(signals))]);
  }
  const written = [out, plot].filter((path) => path !== undefined);
  if (report === undefined) printJson(jsonReport(signals, result));
  else
    printLines([
      ...report,
      written.length > 0
        ? `Wrote ${written.join(' and ')}.`
        : 'Add --out FILE.csv to keep the sources, or --plot FILE.svg to see them.',
    ]);
  printLines(
    result.diagnostics.warnings.map(({ message }) => `warning: ${message}`),
    process.stderr,
  );
}

export function addSeparateCommand(program: Command): void {
  const command = program
    .command('separate')
    .summary('unmix signals into independent sources')
    .description('Finds the independent sources in columns that each hold a different blend of them.')
    .argument('<file>', 'delimited text with a sample on each line, or - for standard input')
    .option('--out <file>', 'write the sources as CSV, with any time and text columns')
    .option('--plot <file>', 'draw the inputs and the sources as SVG')
    .option('--json', 'print the whole result as JSON instead of a summary')
    .option(
      '--components <count>',
      'how many sources to find (default: as many as the signals allow)',
      numberBy(separateRules.components),
    )
    .option('--method <name>', SEPARATION_METHODS.join(', '), choiceOf(SEPARATION_METHODS), DEFAULT_SEPARATION_METHOD)
    .option('--seed <number>', 'seed of the random choices (default: 0)', numberBy(separateRules.seed))
    .option(
      '--max-iterations <count>',
      "the cap on iterations (default: the method's own)",
      numberBy(separateRules.maxIterations),
    )
    .addHelpText('after', '\nExample:\n  mercer separate recording.csv --out sources.csv --plot sources.svg');
  addInputFlags(command).action(run);
}
