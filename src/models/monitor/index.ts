// A monitor of a stream. It is the one kind of model that changes as it is used.

import type { Diagnostics } from '../../core/diagnostics.js';
import { count, describeValue, MercerError, quote } from '../../core/errors.js';
import { isList, isRecord, type MatrixInput, type NumberArray } from '../../core/input.js';
import { readForModel } from '../columns.js';
import { frozenModel } from '../frozen.js';
import { type ChangeEvent, COUNTS, Engine, type MonitorState } from './engine.js';

/** A number for each column, a record with the reference's column names, or for one column just the number. */
export type MonitorRow = number | NumberArray | object;

export interface MonitorFields {
  readonly method: string;
  /** The reference's column names, if it had any. */
  readonly names?: readonly string[] | undefined;
  readonly falseAlarmEvery: number;
  /** The height of the mean Shiryaev–Roberts statistic that raises an alarm. */
  readonly threshold: number;
  readonly seed: number;
  /** A column is kept as (x − offset)/unit. */
  readonly offsets: Float64Array;
  readonly units: Float64Array;
  /** For `saveModel`. Do not write to it. */
  readonly state: MonitorState;
  readonly diagnostics: Diagnostics;
}

export interface Monitor extends MonitorFields {
  readonly kind: 'monitor';
  /** Takes the next row. A bad one is refused with `invalid-input`, and leaves the monitor as it was. */
  push(row: MonitorRow): ChangeEvent | null;
  /** Takes the next rows, and gives the events that `push` would. If any row is bad, none is taken. */
  pushAll(rows: MatrixInput): ChangeEvent[];
  /** The events that `pushAll` would give, without taking the rows. */
  preview(rows: MatrixInput): ChangeEvent[];
  /** The number that the next row will have. */
  nextRow(): number;
}

/** Far enough for any rank, and near enough that products of errors stay finite. */
const FARTHEST = 1e50;

export function scaled(value: number, offset: number, unit: number): number {
  return Math.max(-FARTHEST, Math.min(FARTHEST, (value - offset) / unit));
}

export function mapState(convert: (name: keyof MonitorState) => Float64Array): MonitorState {
  const names = ['counts', 'history', 'products', 'means', 'centres', 'evidence', 'peaks', 'starts'] as const;
  return Object.freeze(Object.fromEntries(names.map((name) => [name, convert(name)]))) as unknown as MonitorState;
}

function refusal(problem: string): MercerError {
  return new MercerError('invalid-input', `push: row ${problem} The monitor is unchanged.`);
}

function entriesOf(row: unknown, cols: number, names: readonly string[] | undefined): ArrayLike<unknown> {
  const entries = isRecord(row)
    ? (names?.map((name) => row[name]) ?? Object.values(row))
    : typeof row === 'number'
      ? [row]
      : row;
  if (!isList(entries)) throw refusal(`is ${describeValue(row)}. Pass an array of ${count(cols, 'number')}.`);
  if (entries.length !== cols)
    throw refusal(
      `has ${count(entries.length, 'value')}, but the reference has ${count(cols, 'column')}. Pass one row, or use pushAll for several.`,
    );
  return entries;
}

export function monitor(fields: MonitorFields): Monitor {
  const { names, offsets, units, state, threshold, seed } = fields;
  const cols = offsets.length;
  const values = new Float64Array(cols);
  const engine = new Engine(state, threshold, seed);

  const feed = (caller: string, target: Engine, rows: MatrixInput): ChangeEvent[] => {
    if (isList(rows) && rows.length === 0) return [];
    const { data } = readForModel(`${caller}: rows`, rows, cols, names);
    const events = [];
    for (let start = 0; start < data.length; start += cols) {
      for (let j = 0; j < cols; j++) values[j] = scaled(data[start + j], offsets[j], units[j]);
      const event = target.push(values);
      if (event) events.push(event);
    }
    return events;
  };

  return frozenModel(
    { kind: 'monitor' as const, ...fields },
    {
      push(row: MonitorRow): ChangeEvent | null {
        const entries = entriesOf(row, cols, names);
        for (let j = 0; j < cols; j++) {
          const entry = entries[j];
          const value = typeof entry === 'bigint' ? Number(entry) : entry;
          if (typeof value !== 'number' || !Number.isFinite(value))
            throw refusal(
              `has ${describeValue(value)} in column ${names ? quote(names[j]) : `${String(j)} (counted from 0)`}. Skip the row, or pass a finite number.`,
            );
          values[j] = scaled(value, offsets[j], units[j]);
        }
        return engine.push(values);
      },
      pushAll: (rows: MatrixInput) => feed('pushAll', engine, rows),
      preview: (rows: MatrixInput) =>
        feed(
          'preview',
          new Engine(
            mapState((name) => state[name].slice()),
            threshold,
            seed,
          ),
          rows,
        ),
      nextRow: () => state.counts[COUNTS.pushed],
    },
  );
}
