// Real data sets are read where they lie. docs/data.md says where each comes from.

import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { it } from 'vitest';
import { list, mean, total } from './plain.js';

const folder = resolve(process.env.MERCER_DATA ?? resolve(import.meta.dirname, '../../../shared/data'));

/** A test that gets the path of a data file. Without the file it is skipped, or fails when CI is set. */
export function itWithData(file, title, body) {
  const path = resolve(folder, file);
  it(`${title} (${file})`, (context) => {
    const absence = `${file} is absent; set MERCER_DATA to the folder that docs/data.md describes`;
    if (!existsSync(path) && process.env.CI) throw new Error(absence);
    if (!existsSync(path)) context.skip(absence);
    return body(path);
  });
}

/** Beats a minute at 250 Hz, from the autocorrelation of the signal's power; 0 if it has no clear beat. */
export function beatsPerMinute(signal) {
  const power = Array.from(signal, (value) => value ** 2);
  const smooth = power.map((_, t) => total(power.slice(Math.max(0, t - 4), t + 5)));
  const level = mean(smooth);
  const at = (lag) => total(smooth.slice(lag).map((value, t) => (value - level) * (smooth[t] - level)));
  const lags = list(170, (i) => 80 + i);
  const scores = lags.map(at);
  const best = Math.max(...scores);
  // A beat also repeats at twice its period, so the shortest lag that is nearly the best counts.
  const peak = lags.find((_, i) => scores[i] > 0.7 * best && scores[i] >= (scores[i + 1] ?? 0));
  return best > 0.25 * at(0) ? (60 * 250) / peak : 0;
}
