// The forms in which the audio functions take a sound.

import { addScaled } from '../../../bindings/vector.js';
import { loadVector, scope, zeros } from '../../../bindings/workspace.js';
import { describeValue, MercerError, shapeOf } from '../../core/errors.js';
import { isList, isRecord, type MatrixInput, readTable } from '../../core/input.js';
import { range } from '../../core/lists.js';
import { wholeNumber } from '../../core/options.js';
import { eachTile } from '../tiles.js';

/**
 * What `readWav` gives, a Web Audio buffer, or a matrix with a channel in each column, whose rate is given by the option
 * `sampleRate`. A flat array is one channel.
 */
export type SoundInput =
  | { readonly channels: readonly ArrayLike<number>[]; readonly sampleRate?: number }
  | { readonly numberOfChannels: number; readonly sampleRate: number; getChannelData(channel: number): Float32Array }
  | MatrixInput;

export interface RateOption {
  /** Samples a second, for a sound that does not state its own. */
  readonly sampleRate?: number;
}

export interface Channels {
  /** Of one length. They may be the caller's own arrays, so they must only be read. */
  readonly channels: readonly Float64Array[];
  readonly sampleRate: number;
}

export const [LOWEST_RATE, HIGHEST_RATE] = [4000, 768_000];
export const sampleRateRule = wholeNumber(LOWEST_RATE, HIGHEST_RATE);
const MOST_CHANNELS = 64;
const TILE = 16384;

function listedChannels(input: unknown): unknown[] | undefined {
  if (!isRecord(input)) return undefined;
  if (isList(input.channels)) return Array.from(input.channels);
  if (typeof input.getChannelData !== 'function') return undefined;
  const buffer = input as { numberOfChannels: number; getChannelData(channel: number): unknown };
  return range(buffer.numberOfChannels).map((k) => buffer.getChannelData(k));
}

function channelsOf(argument: string, input: unknown): Float64Array[] {
  const listed = listedChannels(input);
  if (listed) {
    const channels = listed.map((channel, k) => readTable(`${argument}.channels[${String(k)}]`, channel));
    if (channels.length > 0 && channels.every(({ rows, cols }) => cols === 1 && rows === channels[0].rows))
      return channels.map(({ data }) => data);
    throw new MercerError(
      'invalid-input',
      `${argument} has no channels, or they differ in length. Pass a flat array of one length for each.`,
    );
  }
  const { data, rows, cols } = readTable(argument, input);
  if (cols > MOST_CHANNELS)
    throw new MercerError(
      'invalid-input',
      `${argument} is ${shapeOf({ rows, cols })}, and each column is a channel. For an array for each channel, pass { channels } or use Matrix.fromColumns.`,
    );
  if (cols === 1) return [data];
  return range(cols).map((j) => {
    const channel = new Float64Array(rows);
    for (let i = 0; i < rows; i++) channel[i] = data[i * cols + j];
    return channel;
  });
}

/** `otherwise` is the rate of a sound that states none. */
export function readSound(argument: string, input: unknown, otherwise: number | undefined): Channels {
  const channels = channelsOf(argument, input);
  const sampleRate = (isRecord(input) ? input.sampleRate : undefined) ?? otherwise;
  if (sampleRate === undefined)
    throw new MercerError(
      'invalid-option',
      `${argument} does not state its rate. Pass the option sampleRate, or the result of readWav.`,
    );
  if (sampleRateRule.accepts(sampleRate)) return { channels, sampleRate: sampleRate as number };
  throw new MercerError(
    'invalid-input',
    `${argument} has the sample rate ${describeValue(sampleRate)}, which must be ${sampleRateRule.expects}. Correct it, or resample the sound.`,
  );
}

/** A sound for filters that were made for one rate. */
export function readChunk(argument: string, input: unknown, sampleRate: number): Channels {
  const chunk = readSound(argument, input, sampleRate);
  if (chunk.sampleRate === sampleRate) return chunk;
  throw new MercerError(
    'invalid-input',
    `${argument} has ${String(chunk.sampleRate)} samples a second, but the filters were made for ${String(sampleRate)}. Make them at the rate of the sound.`,
  );
}

export function missingOption(caller: string, name: string, meaning: string): never {
  throw new MercerError('invalid-option', `${caller} needs the option ${name}. Pass ${meaning}.`);
}

/** The mean of the channels. */
export function monoOf({ channels }: Channels): Float64Array {
  if (channels.length === 1) return channels[0];
  const mono = new Float64Array(channels[0].length);
  eachTile(mono.length, TILE, (first, length) => {
    const mean = zeros(1, length);
    for (const channel of channels)
      scope(() => addScaled(mean, 1 / channels.length, loadVector(channel.subarray(first, first + length))));
    mean.read(mono, first);
  });
  return mono;
}

export function joined(parts: readonly Float64Array[]): Float64Array {
  const whole = new Float64Array(parts.reduce((length, part) => length + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}
