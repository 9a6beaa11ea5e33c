// Reads a recording for cleaning, and writes it back with nothing changed but the cleaned channels.

import { MercerError } from '../../core/errors.js';
import { readHeader } from '../../io/formats/edf/header.js';
import { ratesOf, signalsAtRate } from '../../io/formats/edf/read.js';
import { replaceSignals } from '../../io/formats/edf/write.js';
import type { NamedValues } from '../../io/formats/text-writers.js';
import { samplesToMatch } from '../../io/formats/wav.js';
import { type FileTable, unwrap } from '../../io/read.js';
import { type WavOptions, writeWav } from '../../io/write.js';
import { chooseRecording, cleanedColumns, type RecordingChoice, type Replacements } from '../../reports/recording.js';
import { chooseFrom, type InputFlags, parseTable } from '../arguments.js';
import { readInput, writeOutput } from '../files.js';
import { checkOutName, extensionOf, recordingRate, writeColumns } from '../outputs.js';

export interface Recording extends RecordingChoice {
  readonly bytes: Uint8Array;
  readonly table: FileTable;
}

export interface RecordingFlags extends InputFlags {
  readonly reference?: readonly string[];
}

const WAV_PEAK = 0.99;

export async function readRecording(file: string, flags: RecordingFlags): Promise<Recording> {
  const bytes = await readInput(file);
  const table = parseTable(file, bytes, flags);
  return { bytes, table, ...chooseFrom(file, table, flags, (whole) => chooseRecording(whole, flags)) };
}

const isEdf = (format: string): boolean => format === 'edf' || format === 'bdf';

/** Fails before the work if the recording cannot be written under this name. */
export function checkWritable(path: string | undefined, { table, signals }: Recording, flags: InputFlags): void {
  if (path === undefined) return;
  const extension = extensionOf(path);
  if (!isEdf(table.format) || !isEdf(extension) || flags.transpose) {
    checkOutName(path, 'signals');
    recordingRate(path, signals);
  } else if (extension !== table.format) {
    const name = table.format.toUpperCase();
    throw new MercerError(
      'invalid-option',
      `The input is ${name}, and only ${name} can hold it unchanged. End the name of --out in .${table.format}.`,
    );
  }
}

function rewrittenEdf({ bytes }: Recording, replacements: Replacements, flags: InputFlags): Uint8Array {
  const original = unwrap(bytes, flags);
  const inTable = signalsAtRate(ratesOf(readHeader(original)), flags.sampleRate);
  return replaceSignals(
    original,
    new Map([...replacements].map(([position, values]) => [inTable[position - 1], values])),
  );
}

/** All channels share one factor, which is 1 unless a sample would clip. */
function writeSound(path: string, columns: readonly NamedValues[], options: WavOptions): string[] {
  const channels = columns.map(({ name, values }) => ({
    name,
    values: Float64Array.from(values as ArrayLike<number>),
  }));
  const peak = Math.max(...channels.map(({ values }) => values.reduce((most, x) => Math.max(most, Math.abs(x)), 0)));
  const factor = peak > 1 ? WAV_PEAK / peak : 1;
  const scaled = channels.map(({ name, values }) => ({ name, values: values.map((value) => factor * value) }));
  writeOutput(path, [writeWav({ columns: scaled }, options)]);
  return factor === 1 ? [] : [`${path} is scaled by ${factor.toPrecision(3)}, as it would have clipped.`];
}

/** Returns what the user should be warned of. */
export function writeRecording(
  path: string,
  recording: Recording,
  replacements: Replacements,
  flags: InputFlags,
): string[] {
  const { table, signals } = recording;
  const extension = extensionOf(path);
  if (isEdf(table.format) && isEdf(extension) && !flags.transpose) {
    writeOutput(path, [rewrittenEdf(recording, replacements, flags)]);
    return [];
  }
  const holdsSignalsOnly = ['wav', 'edf'].includes(extension);
  const kept = holdsSignalsOnly
    ? table.columns.filter((column) => column.kind === 'number' && column.position !== signals.time?.position)
    : table.columns;
  const columns = cleanedColumns(kept, signals, replacements, holdsSignalsOnly || extension === 'npy');
  const sampleRate = recordingRate(path, signals);
  if (extension === 'wav') {
    const samples = table.format === 'wav' ? samplesToMatch(unwrap(recording.bytes, flags)) : 'float32';
    return writeSound(path, columns, { sampleRate: Math.max(1, Math.round(sampleRate ?? 1)), samples });
  }
  writeColumns(path, [], columns, sampleRate);
  return [];
}
