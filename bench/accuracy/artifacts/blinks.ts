import { bandPass } from '../../../src/audio/filters.js';
import { electrodeOf } from '../../../src/core/electrodes.js';
import { range, sumOver } from '../../../src/core/lists.js';
import type { Matrix } from '../../../src/index.js';

export const BLINK_FILE = 'eeg/bci2000_64ch_blinks.edf';
const LEAST_PEAK = 200;

/** In percent: how far the mean blink at Fpz falls, and how far the power of 8 to 13 Hz at Oz moves. */
export function blinkScores(before: Matrix, after: Matrix, sampleRate: number): { fall: number; alphaChange: number } {
  const band = (electrode: string, low: number, high: number): Float64Array[] => {
    const j = before.names?.map(electrodeOf).indexOf(electrode) ?? -1;
    return [before, after].map((X) => bandPass(X.column(j), { low, high, sampleRate }).data);
  };
  const front = band('fpz', 1, 15);
  const reach = Math.round(0.25 * sampleRate);
  const peaks = range(before.rows).filter(
    (i) =>
      front[0][i] > LEAST_PEAK && front[0].subarray(Math.max(0, i - reach), i + reach).every((x) => x <= front[0][i]),
  );
  const blink = front.map((signal) => Math.abs(sumOver(peaks.length, (k) => signal[peaks[k]])));
  const alpha = band('oz', 8, 13).map((signal) => sumOver(signal.length, (i) => signal[i] ** 2));
  return { fall: 100 * (1 - blink[1] / blink[0]), alphaChange: 100 * Math.abs(alpha[1] / alpha[0] - 1) };
}
