import { basename } from 'node:path';
import type { Command } from 'commander';
import { count, MercerError } from '../../core/errors.js';
import type { NamedValues } from '../../io/formats/text-writers.js';
import type { Decision, Identification, SpeakerModel } from '../../models/speakers.js';
import { plotBars } from '../../plot/bars.js';
import { plotScatter } from '../../plot/scatter.js';
import { readModelFile } from '../apply.js';
import { displayName } from '../arguments.js';
import { checkOutputs, writeOutput } from '../files.js';
import { checkOutName, TABLE_FORMATS, writeColumns } from '../outputs.js';
import { checkPlotName, describeOutputs, type SourceFlags } from '../sources.js';
import { MOST_LINES } from '../task.js';
import { alignColumns, printJson, printLines } from '../terminal.js';
import { findRecordings, inUsersTerms, readRecording } from './recordings.js';

interface Flags extends SourceFlags {
  readonly timeline?: boolean;
}

type Result = Identification & { readonly file: string };
/** A whole file, or a segment of one. */
type Row = Decision & { readonly file: string; readonly start?: number; readonly end?: number };

function columnsOf({ speakers }: SpeakerModel, rows: readonly Row[]): NamedValues[] {
  const times = rows[0].start === undefined ? [] : (['start', 'end'] as const);
  return [
    { name: 'file', values: rows.map(({ file }) => file) },
    ...times.map((name) => ({ name, values: Float64Array.from(rows, (row) => row[name] ?? NaN) })),
    { name: 'speaker', values: rows.map(({ speaker }) => String(speaker)) },
    ...speakers.map((speaker, k) => ({
      name: `p(${String(speaker)})`,
      values: Float64Array.from(rows, ({ probabilities }) => probabilities[k]),
    })),
  ];
}

function plotOf({ speakers }: SpeakerModel, results: readonly Result[]): string {
  const [{ file, timeline, probabilities, speaker: likeliest }] = results;
  const names = speakers.map(String);
  if (results.length > 1) {
    const bars = speakers.map((speaker, k) => ({
      name: names[k],
      value: results.filter((result) => result.speaker === speaker).length,
      highlighted: true,
    }));
    return plotBars('Who is speaking', 'files', bars);
  }
  const title = `Who is speaking in ${basename(file)}`;
  if (timeline.length < 2)
    return plotBars(
      title,
      'probability',
      names.map((name, k) => ({ name, value: probabilities[k], highlighted: speakers[k] === likeliest })),
    );
  return plotScatter(
    title,
    { name: 'time (s)', values: timeline.map(({ end }) => end) },
    { name: 'speaker', values: timeline.map(({ speaker }) => String(speaker)) },
  );
}

function filesTable(results: readonly Result[]): string[][] {
  const rows = results.map(({ file, speaker, probabilities }) => [
    String(speaker),
    Math.max(...probabilities).toFixed(2),
    file,
  ]);
  return [['speaker', 'probability', 'file'], ...rows];
}

/** A line for each change of speaker. */
function turnsTable(results: readonly Result[]): string[][] {
  const rows = results.flatMap(({ file, timeline }) =>
    timeline
      .filter(({ speaker }, s) => s === 0 || speaker !== timeline[s - 1].speaker)
      .map(({ speaker, start }) => [String(speaker), start.toFixed(1), file]),
  );
  return [['speaker', 'from (s)', 'file'], ...rows];
}

function summary(results: readonly Result[], { timeline, out }: Flags): string[] {
  const table = timeline ? turnsTable(results) : filesTable(results);
  const more = table.length - 1 - MOST_LINES;
  const rest = `  and ${String(more)} more${out === undefined ? '; --out FILE.csv keeps them all' : ''}.`;
  return [...alignColumns(table.slice(0, MOST_LINES + 1), 1), ...(more > 0 ? [rest] : [])];
}

async function run(modelFile: string, paths: readonly string[], flags: Flags): Promise<void> {
  const { out, plot } = flags;
  checkPlotName(plot);
  checkOutName(out, 'table');
  const files = findRecordings(paths);
  checkOutputs([modelFile, ...files], { out, plot });
  const model = await readModelFile(modelFile, 'mercer speakers identify MODEL FILE');
  if (model.kind !== 'speakers')
    throw new MercerError(
      'invalid-model',
      `${displayName(modelFile)} holds a ${model.kind}, not speakers. Name a file written by mercer speakers enrol.`,
    );
  const [results, notes]: [Result[], string[]] = [[], []];
  for (const path of files) {
    const [file, sound] = [displayName(path), await readRecording(path)];
    notes.push(...sound.notes);
    results.push({ file, ...inUsersTerms({ sound: file }, () => model.identify(sound)) });
  }
  const rows: readonly Row[] = flags.timeline
    ? results.flatMap(({ file, timeline }) => timeline.map((entry) => ({ file, ...entry })))
    : results;
  if (out !== undefined) writeColumns(out, [], columnsOf(model, rows));
  if (plot !== undefined) writeOutput(plot, [plotOf(model, results)]);
  if (flags.json) {
    const plain = rows.map(({ file, start, end, speaker, probabilities }) => ({
      file,
      start,
      end,
      speaker,
      probabilities: Array.from(probabilities),
    }));
    printJson({ speakers: model.speakers, notes, results: plain });
    return;
  }
  printLines([
    `Compared ${count(files.length, 'file')} with the ${count(model.speakers.length, 'speaker')} in ${displayName(modelFile)}.`,
    ...notes,
    ...summary(results, flags),
    ...((out ?? plot) === undefined ? [] : [describeOutputs([out, plot])]),
  ]);
}

export function addIdentifyCommand(speakers: Command): void {
  speakers
    .command('identify')
    .summary('say which enrolled speaker is heard in each recording')
    .description('Says which enrolled speaker is heard in each recording. A stranger is taken for one of them.')
    .argument('<model>', 'a file written by mercer speakers enrol')
    .argument('<recordings...>', 'WAV files, folders of them, or - for standard input')
    .option('--timeline', 'decide every 0.3 s, by the last 1.5 s, instead of once for each file')
    .option('--out <file>', `write the speakers and their probabilities as ${TABLE_FORMATS}`)
    .option('--plot <file>', "draw one file's speakers over time, or how many files each speaker has, as SVG")
    .option('--json', 'print the whole result as JSON instead of a summary')
    .addHelpText('after', '\nExample:\n  mercer speakers identify voices.json interview.wav --timeline --out turns.csv')
    .action(run);
}
