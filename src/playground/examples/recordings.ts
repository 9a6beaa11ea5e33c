// Made-up recordings, as the files that a user would drop.

import { range, sumOver } from '../../core/lists.js';
import { Random } from '../../core/random.js';
import { writeWav } from '../../io/write.js';
import { asFile } from '../files/output.js';
import { tableFile } from './tables.js';

const TURN = 2 * Math.PI;
const TUNE = [0, 4, 7, 12, 9, 7, 4, 2, 4, 0];

function tune(t: number): number {
  const [note, since] = [Math.floor(t / 0.4), t % 0.4];
  const pitch = 262 * 2 ** (TUNE[note % TUNE.length] / 12);
  const tone = sumOver(3, (k) => Math.sin(TURN * (k + 1) * pitch * since) / (k + 1) ** 2);
  return tone * Math.min(1, since / 0.02, (0.4 - since) / 0.03) * Math.exp(-3 * since);
}

function drums(t: number, random: Random): number {
  const [beat, since] = [Math.floor((t + 0.37) / 0.5), (t + 0.37) % 0.5];
  if (beat % 2 === 1)
    return 1.6 * Math.sin(TURN * (70 * since + 3 * (1 - Math.exp(-30 * since)))) * Math.exp(-14 * since);
  return 0.6 * random.normal() * Math.exp(-22 * since);
}

function bird(t: number): number {
  const [call, chirp] = [(t + 1.05) % 1.3, ((t + 1.05) % 1.3) % 0.16];
  if (call >= 0.64 || chirp >= 0.12) return 0;
  return 0.8 * Math.sin((Math.PI * chirp) / 0.12) ** 2 * Math.sin(TURN * (1900 + 4000 * chirp) * chirp);
}

/** A tune, drums and a bird, heard by three microphones. */
export function garden(): File[] {
  const [sampleRate, random] = [16_000, new Random(1)];
  const sounds = range(4 * sampleRate).map((i) => [
    tune(i / sampleRate),
    drums(i / sampleRate, random),
    bird(i / sampleRate),
  ]);
  const gains = [
    [1, 0.6, 0.6],
    [0.7, 1, 0.5],
    [0.6, 0.5, 1],
  ];
  const heard = sounds.map((now) => gains.map((gain) => sumOver(3, (k) => gain[k] * now[k]) + 0.002 * random.normal()));
  return [asFile('garden.wav', writeWav(heard, { sampleRate, normalize: true }))];
}

/** How much of a blink reaches each electrode, and where it lies from front to back and from left to right. */
const ELECTRODES = {
  Fp1: [1, 0, -1],
  Fp2: [0.95, 0, 1],
  F3: [0.5, 1, -1],
  F4: [0.45, 1, 1],
  O1: [0.08, 2, -1],
  O2: [0.07, 2, 1],
};

/** Brain rhythms with a blink every few seconds, in microvolts. */
export function blinks(): File[] {
  const [rate, random] = [200, new Random(2)];
  const times = range(20 * rate).map((i) => i / rate);
  const rhythms = [6, 8, 10, 13, 19].map((hertz) => {
    let [last, before] = [0, 0];
    return times.map(() => {
      [last, before] = [1.94 * Math.cos((TURN * hertz) / rate) * last - 0.97 ** 2 * before + random.normal(), last];
      return (last * hertz) / 10;
    });
  });
  const moments = range(7).map((k) => 1 + 2.8 * k + 1.2 * random.uniform());
  const blink = times.map((t) => sumOver(moments.length, (k) => 180 * Math.exp(-(((t - moments[k]) / 0.09) ** 2))));
  const channels = Object.entries(ELECTRODES).map(([name, [reach, depth, side]]) => {
    const gains = [
      1.2 - 0.5 * depth,
      0.5 + 0.4 * side,
      0.2 + 0.6 * depth,
      depth === 1 ? 0.9 : 0.1,
      0.4 * side * (depth - 1),
    ];
    const values = times.map((_, i) => reach * blink[i] + sumOver(gains.length, (k) => gains[k] * rhythms[k][i]));
    return { name, values };
  });
  return [
    tableFile('eeg.csv', times.length, (i) => ({
      'time (s)': times[i],
      ...Object.fromEntries(channels.map(({ name, values }) => [name, values[i]])),
    })),
  ];
}

/** A service whose latency steps up, grows erratic, and recovers as its traffic falls. */
export function service(): File[] {
  const random = new Random(3);
  return [
    tableFile('service.csv', 600, (minute) => {
      const phase = [140, 310, 470].filter((start) => minute >= start).length;
      return {
        'time (min)': minute,
        'latency (ms)': [120, 150, 150, 118][phase] + [7, 7, 24, 7][phase] * random.normal(),
        requests: Math.round([900, 900, 900, 780][phase] + 40 * random.normal()),
      };
    }),
  ];
}
