// EEG with known artifacts: sources on a flat head, each heard by the electrodes near it.

import { range, sumOver } from '../../../src/core/lists.js';
import { Random } from '../../../src/core/random.js';
import { Matrix } from '../../../src/index.js';

export type Artifact = 'blinks' | 'saccades' | 'heart';

export interface Plan {
  readonly artifacts?: readonly Artifact[];
  /** Any of `VEOG`, `HEOG` and `ECG`. */
  readonly leads?: readonly string[];
  readonly electrodes?: readonly string[];
  readonly seconds?: number;
  readonly sampleRate?: number;
  readonly blinksPerMinute?: number;
  readonly seed?: number;
}

export interface Planted {
  readonly data: Matrix;
  /** The same without the artifacts. */
  readonly truth: Matrix;
  readonly sampleRate: number;
  /** The electrodes come first. */
  readonly electrodes: number;
}

const ROWS: readonly (readonly [number, readonly string[]])[] = [
  [0.95, ['', 'Fp1', '', 'Fp2', '']],
  [0.5, ['F7', 'F3', 'Fz', 'F4', 'F8']],
  [0, ['T7', 'C3', 'Cz', 'C4', 'T8']],
  [-0.5, ['P7', 'P3', 'Pz', 'P4', 'P8']],
  [-0.95, ['', 'O1', '', 'O2', '']],
];
const PLACES = new Map(
  ROWS.flatMap(([y, names]) => names.map((name, k) => [name, [0.42 * (k - 2), y]] as const)).filter(([name]) => name),
);
const SCALP = [...PLACES.keys()];
const BRAIN_SOURCES = 40;

const near = ([x, y]: readonly number[], [u, v]: readonly number[], reach: number): number =>
  Math.exp(-((x - u) ** 2 + (y - v) ** 2) / (2 * reach ** 2));

function unitVariance(values: Float64Array): Float64Array {
  const deviation = Math.sqrt(sumOver(values.length, (i) => values[i] ** 2) / values.length);
  return values.map((value) => value / deviation);
}

/** Noise with a falling spectrum, or a rhythm of 5 to 20 Hz, whose strength waxes and wanes. */
function brainSource(rows: number, rate: number, isRhythm: boolean, random: Random): Float64Array {
  const radius = Math.exp(-(isRhythm ? 4 : 15) / rate);
  const pull = 2 * radius * Math.cos((2 * Math.PI * (5 + 15 * random.uniform())) / rate);
  const [a1, a2] = isRhythm ? [pull, -(radius ** 2)] : [radius, 0];
  const values = new Float64Array(rows);
  for (let i = 2, loudness = 0; i < rows; i++) {
    loudness += -loudness / rate + 0.4 * Math.sqrt(2 / rate) * random.normal();
    values[i] = a1 * values[i - 1] + a2 * values[i - 2] + Math.exp(loudness) * random.normal();
  }
  return unitVariance(values);
}

/** `shape` gives an event's value from the seconds since its middle, for half a second either way. */
function events(rows: number, rate: number, gap: () => number, shape: () => (t: number) => number): Float64Array {
  const values = new Float64Array(rows);
  for (let middle = gap(); middle < rows / rate - 0.5; middle += gap()) {
    const event = shape();
    for (let i = Math.max(0, Math.ceil((middle - 0.5) * rate)); i < (middle + 0.5) * rate; i++)
      values[i] += event(i / rate - middle);
  }
  return values;
}

const bell = (t: number, width: number): number => Math.exp(-((t / width) ** 2) / 2);

/** The gaze rests, and jumps to a new place about every second and a half. */
function gaze(rows: number, rate: number, random: Random): Float64Array {
  const values = new Float64Array(rows);
  for (let i = 1, target = 0; i < rows; i++) {
    if (random.uniform() < 1 / (1.5 * rate)) target = random.normal();
    values[i] = values[i - 1] + (target - values[i - 1]) * Math.min(1, 60 / rate);
  }
  return values;
}

/** In microvolts: a brain of about 15, blinks of 150 at Fp1, saccades of 40 at F7 and heartbeats of up to 40. */
export function plantedEeg(plan: Plan = {}): Planted {
  const { artifacts = ['blinks'], leads = [], electrodes = SCALP, seconds = 120, sampleRate = 128 } = plan;
  const random = new Random(plan.seed);
  const rows = seconds * sampleRate;
  const names = [...electrodes, ...leads];
  const places = names.map((name) => PLACES.get(name) ?? (name === 'ECG' ? [0, -9] : [name === 'HEOG' ? 0.8 : 0, 1.3]));
  const truth = names.map(() => Float64Array.from({ length: rows }, () => 1.5 * random.normal()));
  const add = (channels: Float64Array[], source: Float64Array, gain: (j: number) => number): void => {
    channels.forEach((channel, j) => {
      const factor = gain(j);
      for (let i = 0; i < rows; i++) channel[i] += factor * source[i];
    });
  };
  for (const k of range(BRAIN_SOURCES)) {
    const place = [2 * random.uniform() - 1, 2 * random.uniform() - 1];
    const strength = 4 * Math.exp(0.6 * random.normal());
    add(truth, brainSource(rows, sampleRate, k % 2 === 0, random), (j) => strength * near(places[j], place, 0.45));
  }

  const data = truth.map((channel) => channel.slice());
  if (artifacts.includes('blinks')) {
    const gap = (): number => (60 / (plan.blinksPerMinute ?? 15)) * (0.2 + 1.6 * random.uniform());
    const blinks = events(rows, sampleRate, gap, () => {
      const [height, width] = [0.7 + 0.6 * random.uniform(), 0.05 + 0.04 * random.uniform()];
      return (t) => height * bell(t, t < 0 ? width : 1.5 * width);
    });
    add(data, blinks, (j) => (names[j] === 'HEOG' ? 20 : 260 * near(places[j], [0, 1.4], 0.6)));
  }
  if (artifacts.includes('saccades'))
    add(data, gaze(rows, sampleRate, random), (j) => 70 * places[j][0] * near([0, places[j][1]], [0, 1.1], 0.7));
  if (artifacts.includes('heart')) {
    const beat = (t: number): number => bell(t, 0.012) - 0.25 * bell(t - 0.03, 0.012) + 0.2 * bell(t - 0.25, 0.05);
    const beats = events(
      rows,
      sampleRate,
      () => 0.8 + 0.1 * random.uniform(),
      () => beat,
    );
    add(data, beats, (j) => (names[j] === 'ECG' ? 1000 : 30 * places[j][0] - 15 * places[j][1]));
  }
  return {
    data: Matrix.fromColumns(data, names),
    truth: Matrix.fromColumns(truth, names),
    sampleRate,
    electrodes: electrodes.length,
  };
}

/** The power by which a recording's electrodes differ from the truth, offsets aside. */
export function errorPower(recording: Matrix, { truth, electrodes }: Planted): number {
  return sumOver(electrodes, (j) => {
    const errors = recording.column(j).map((value, i) => value - truth.data[i * truth.cols + j]);
    const mean = sumOver(errors.length, (i) => errors[i]) / errors.length;
    return sumOver(errors.length, (i) => (errors[i] - mean) ** 2);
  });
}
