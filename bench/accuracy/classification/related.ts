// LSPC on several tags and several tasks.

import { range } from '../../../src/core/lists.js';
import { Random } from '../../../src/datasets/index.js';
import { lspc, multiLabelLspc, multiTaskLspc } from '../../../src/index.js';
import { atLeast, atMost, estimate, exactly, type Figure } from '../figures.js';
import { hammingLoss, percentWrong, taggedTable } from './tables.js';

const SVM_LOSSES = [
  ['emotions', 0.19],
  ['scene', 0.085],
  ['yeast', 0.187],
] as const;

export function* multiLabelExperiment(): Generator<Figure> {
  for (const [name, peer] of SVM_LOSSES) {
    const [train, test] = [taggedTable(name, 'train'), taggedTable(name, 'test')];
    const ours = exactly(hammingLoss(multiLabelLspc(train.rows, train.tags).predict(test.rows), test.tags));
    yield {
      what: `${name}: Hamming loss`,
      ours,
      published: `${String(peer)} (an SVM for each tag)`,
      bar: atMost(ours, Number((peer + 0.005).toFixed(3))),
    };
  }
}

const sideOf = ([u, v]: readonly number[], angle: number): boolean => Math.cos(angle) * u + Math.sin(angle) * v > 0;
const normalRows = (rows: number, cols: number, random: Random): number[][] =>
  range(rows).map(() => range(cols).map(() => random.normal()));

/** Nam's section 3.3.2: tag t says on which side of a line at the angle 2πt/T the first two of 300 columns lie. */
export function* rotatingExperiment(criterion: 'loss' | 'error'): Generator<Figure> {
  for (const tags of [10, 20]) {
    const runs = range(5).map((seed) => {
      const [train, test] = [0, 1].map((stream) => normalRows(2000, 300, new Random(seed, stream)));
      const tagsOf = (rows: number[][]): boolean[][] =>
        rows.map((row) => range(tags).map((t) => sideOf(row, (2 * Math.PI * (t + 1)) / tags)));
      const options = { bandwidth: Math.sqrt(600), centres: 800, criterion };
      return [undefined, 0].map(
        (coupling) =>
          100 * hammingLoss(multiLabelLspc(train, tagsOf(train), { ...options, coupling }).predict(test), tagsOf(test)),
      );
    });
    const [ours, gain] = [
      estimate(runs.map(([tied]) => tied)),
      estimate(runs.map(([tied, separate]) => separate - tied)),
    ];
    yield { what: `${String(tags)} tags: error, %`, ours, bar: atMost(ours, 10) };
    yield { what: `${String(tags)} tags: points below separate fits`, ours: gain, bar: atLeast(gain, 0.3) };
  }
}

/** Eight tasks of 25 rows in 5 columns, whose boundaries fan out over a quarter turn. */
export function* multiTaskExperiment(): Generator<Figure> {
  const runs = range(10).map((seed) => {
    const [train, test] = [200, 2000].map((size) => {
      const [rows, tasks] = [normalRows(size, 5, new Random(seed, size)), range(size).map((i) => i % 8)];
      return { rows, tasks, truth: rows.map((row, i) => sideOf(row, (Math.PI / 14) * tasks[i])) };
    });
    const alone = range(8).map((t) =>
      lspc(
        train.rows,
        train.truth.map((label, i) => (train.tasks[i] === t ? label : null)),
      ).predict(test.rows),
    );
    const predictions = [
      test.tasks.map((t, i) => alone[t][i]),
      lspc(train.rows, train.truth).predict(test.rows),
      multiTaskLspc(train.rows, train.truth, train.tasks).predict(test.rows, test.tasks),
      multiTaskLspc(train.rows, train.truth, train.tasks, {
        similarity: range(8).map((s) => range(8).map((t) => Number(Math.abs(s - t) === 1))),
      }).predict(test.rows, test.tasks),
    ];
    return predictions.map((found) => percentWrong(found, test.truth));
  });
  const [alone, pooled, ...related] = range(4).map((k) => estimate(runs.map((run) => run[k])));
  yield { what: 'Each task alone: error, %', ours: alone };
  yield { what: 'All tasks as one', ours: pooled };
  for (const [k, what] of ['With a shared part', 'Tied to their neighbours'].entries())
    yield {
      what,
      ours: related[k],
      bar: { text: 'below both', met: related[k].mean < Math.min(alone.mean, pooled.mean) },
    };
}
