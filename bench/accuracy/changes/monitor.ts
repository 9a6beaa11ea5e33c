// The monitor's false alarms and delays.

import { range, sumOver } from '../../../src/core/lists.js';
import { Random } from '../../../src/core/random.js';
import { monitorChanges } from '../../../src/index.js';
import { estimate, type Figure, medianOf, within } from '../figures.js';
import { autoregression, correlated, normals, type Source, student } from './series.js';

const autocorrelated =
  (coefficient: number): Source =>
  (random) => {
    const noise = autoregression(random, coefficient);
    return () => [noise()];
  };

const STEADY: Readonly<Record<string, Source>> = {
  Gaussian: (r) => () => [r.normal()],
  Cauchy: (r) => () => [student(r, 1)],
  counts: (r) => () => [sumOver(8, () => Number(r.uniform() < 0.1))],
  'AR(1) 0.7': autocorrelated(0.7),
  'AR(1) 0.95': autocorrelated(0.95),
  '4 columns, correlated, t(3)': (r) => () => {
    const [common, size] = [r.normal(), Math.sqrt(1.5 / r.gamma(1.5))];
    return normals(r, 4).map((x) => size * (x + common));
  },
  '3 mixed AR(1) sources': (r) => {
    const noises = [0.9, 0.5, 0].map((coefficient) => autoregression(r, coefficient));
    return () => {
      const [a, b, c] = noises.map((noise) => noise());
      return [a + b, b - c, a + c + b];
    };
  },
};

/** Each monitor runs for several requests, so the figure counts the first alarm and the later ones. */
export function* falseAlarms(): Generator<Figure> {
  for (const [name, source] of Object.entries(STEADY))
    for (const [referenceRows, falseAlarmEvery, monitors] of [
      [30, 200, 60],
      [300, 200, 60],
      [2000, 1000, 40],
      [50, 10_000, 20],
    ]) {
      const rates = range(monitors).map((seed) => {
        const next = source(new Random(seed, 1));
        const monitor = monitorChanges({
          reference: range(referenceRows).map((t) => next(t, 0)),
          falseAlarmEvery,
          seed,
        });
        return sumOver(4 * falseAlarmEvery, (t) => Number(monitor.push(next(t, 0)) !== null)) / 4;
      });
      const { mean, standardError } = estimate(rates);
      const ours = { mean: 1 / mean, standardError: standardError / mean ** 2 };
      const what = `Run between alarms over the request of ${String(falseAlarmEvery)}: ${name}, reference of ${String(referenceRows)}`;
      yield { what, ours, bar: within(ours, 1 / 1.5, 1.5) };
    }
}

const CHANGING: Readonly<Record<string, Source>> = {
  'level by 0.5': (r) => (_, k) => [r.normal() + k / 2],
  'level by 1': (r) => (_, k) => [r.normal() + k],
  'level by 3': (r) => (_, k) => [r.normal() + 3 * k],
  'level by 1 in one of 4 columns': (r) => (_, k) => [...normals(r, 3), r.normal() + k],
  'level by 3, AR(1) 0.7': (r) => {
    const noise = autoregression(r, 0.7);
    return (_, k) => [noise() + 3 * k];
  },
  'spread × 2': (r) => (_, k) => [r.normal() * (1 + k)],
  'spread × 0.5': (r) => (_, k) => [r.normal() / (1 + k)],
  'correlation 0 to 0.8': (r) => (_, k) => correlated(r, 0.8 * k),
  'correlation 0.8 to 0': (r) => (_, k) => correlated(r, 0.8 * (1 - k)),
};

/** The change comes after 200 steady rows. The few streams with a false alarm before it are left out. */
export function* delays(): Generator<Figure> {
  const change = 200;
  for (const [name, source] of Object.entries(CHANGING)) {
    const events = range(100)
      .map((seed) => {
        const next = source(new Random(seed, 2));
        const monitor = monitorChanges({ reference: range(500).map((t) => next(t, 0)), falseAlarmEvery: 10_000 });
        const stream = range(change + 500).map((t) => next(t, Number(t >= change)));
        return monitor.pushAll(stream).at(0) ?? { row: stream.length, changePoint: stream.length };
      })
      .filter(({ row }) => row >= change);
    yield { what: `Median delay in rows: ${name}`, ours: medianOf(events.map(({ row }) => row - change)) };
    yield {
      what: `Median error of changePoint: ${name}`,
      ours: medianOf(events.map(({ changePoint }) => Math.abs(changePoint - change))),
    };
  }
}
