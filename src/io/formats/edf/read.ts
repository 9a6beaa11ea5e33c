import { count, MercerError } from '../../../core/errors.js';
import { argMin, sumOf } from '../../../core/lists.js';
import { requireReadableShape } from '../../limits.js';
import { listNames, type ReadOptions } from '../../options.js';
import { numberColumn, type Table } from '../../table.js';
import { type Header, readHeader, type SignalHeader } from './header.js';

export interface RecordedSignal {
  readonly label: string;
  readonly unit: string;
  readonly sampleRate: number;
  /** In `unit`. */
  readonly values: Float64Array;
}

export interface Annotation {
  /** In seconds from the start. */
  readonly onset: number;
  readonly duration?: number | undefined;
  readonly text: string;
}

export interface Recording {
  readonly patient: string;
  readonly recording: string;
  /** As the file has them: "dd.mm.yy" and "hh.mm.ss". */
  readonly date: string;
  readonly time: string;
  readonly signals: readonly RecordedSignal[];
  readonly annotations: readonly Annotation[];
  /** Says so if the file is cut short, or has pauses. */
  readonly notes: readonly string[];
}

const MARKER = /^(status|trig(ger)?s?|markers?|events?|sti ?\d*|stim)$/i;

function readValues(
  bytes: Uint8Array,
  header: Header,
  { physical, digital, samples, offset }: SignalHeader,
): Float64Array {
  const { sampleBytes, records, recordBytes, headerBytes } = header;
  const gain = (physical[1] - physical[0]) / (digital[1] - digital[0]);
  const values = new Float64Array(records * samples);
  for (let record = 0, i = 0; record < records; record++) {
    for (let k = 0, at = headerBytes + record * recordBytes + offset; k < samples; k++, at += sampleBytes) {
      const low = bytes[at] | (bytes[at + 1] << 8);
      const level = sampleBytes === 2 ? (low << 16) >> 16 : ((low | (bytes[at + 2] << 16)) << 8) >> 8;
      values[i++] = physical[0] + gain * (level - digital[0]);
    }
  }
  return values;
}

/** Each list is "+onset[␕duration]␔text␔…␔␀". The first of a record has an empty text, and only keeps time. */
function readAnnotations(bytes: Uint8Array, header: Header): Annotation[] {
  const annotations: Annotation[] = [];
  const decoder = new TextDecoder();
  for (let record = 0; record < header.records; record++) {
    for (const { offset, samples } of header.annotationSignals) {
      const start = header.headerBytes + record * header.recordBytes + offset;
      for (const list of decoder.decode(bytes.subarray(start, start + samples * header.sampleBytes)).split(/\0+/)) {
        const [timing, ...texts] = list.split('\x14');
        const [onset, duration] = timing.split('\x15').map(Number) as [number, number?];
        if (Number.isNaN(onset)) continue;
        for (const text of texts) if (text !== '') annotations.push({ onset, duration, text });
      }
    }
  }
  return annotations;
}

export function ratesOf({ signals, recordSeconds }: Header): number[] {
  return signals.map(({ samples }) => Number((samples / recordSeconds).toPrecision(12)));
}

export function decodeEdf(bytes: Uint8Array): Recording {
  const header = readHeader(bytes);
  const { field, records, declaredRecords } = header;
  requireReadableShape(records * sumOf(header.signals.map(({ samples }) => samples)), 1);
  const notes = [];
  if (records < declaredRecords)
    notes.push(
      `The file is cut short: it holds ${count(records, 'record')} of the ${String(declaredRecords)} declared.`,
    );
  if (/^[EB]DF\+D/.test(field('variant')))
    notes.push('The recording may have pauses. Its pieces were joined end to end.');
  const rates = ratesOf(header);
  const signals = header.signals.map((signal, k) => ({
    label: signal.label,
    unit: signal.unit,
    sampleRate: rates[k],
    values: readValues(bytes, header, signal),
  }));
  const annotations = readAnnotations(bytes, header);
  return {
    patient: field('patient'),
    recording: field('recording'),
    date: field('date'),
    time: field('time'),
    signals,
    annotations,
    notes,
  };
}

/** The indices of the signals that make the table: those at `wanted`, or at the commonest rate and the higher on ties. */
export function signalsAtRate(signalRates: readonly number[], wanted: number | undefined): number[] {
  const rates = [...new Set(signalRates)].sort((a, b) => b - a);
  const groups = rates.map((rate) => signalRates.flatMap((own, k) => (own === rate ? [k] : [])));
  const taken =
    wanted === undefined
      ? argMin(groups.map((group) => -group.length))
      : rates.findIndex((rate) => Math.abs(rate / wanted - 1) < 1e-3);
  if (taken >= 0) return groups[taken];
  throw new MercerError(
    'invalid-option',
    `No signal has ${String(wanted)} samples a second. Use ${rates.join(' or ')} for --sample-rate, or leave it out.`,
  );
}

export function edfTable({ signals, notes }: Recording, options: ReadOptions): Table {
  const rates = signals.map(({ sampleRate }) => sampleRate);
  const taken = signalsAtRate(rates, options.sampleRate).map((k) => signals[k]);
  const { sampleRate } = taken[0];
  const others = signals.filter((signal) => signal.sampleRate !== sampleRate).map(({ label }) => label);
  const left = `Left out ${listNames(others)}, at another rate than ${String(sampleRate)} Hz. --sample-rate chooses.`;
  const columns = taken.map(({ label, unit, values }, j) => ({
    ...numberColumn(values, j, label),
    unit,
    role: MARKER.test(label) ? ('marker' as const) : ('signal' as const),
  }));
  const rows = taken[0].values.length;
  return { rows, columns, hasHeader: true, notes: others.length > 0 ? [...notes, left] : notes, sampleRate };
}
