// Tables 5 and 6 of Niu and others, "Squared-loss Mutual Information Regularization": up to 500 rows, four fifths of
// them for training, and a tenth of those labelled, here in the classes' proportions.

import { range } from '../../../src/core/lists.js';
import { Random } from '../../../src/datasets/index.js';
import { smir, type SmirOptions } from '../../../src/index.js';
import { atMost, estimate, type Figure } from '../figures.js';
import { type Classified, fewLabels, percentWrong, pick, uciTable } from './tables.js';

type Bars = readonly (readonly [NonNullable<SmirOptions['selection']>, number | undefined])[];

function testError(table: Classified, options: SmirOptions, seed: number): number {
  const random = new Random(seed, 1);
  const order = random.permutation(table.rows.length);
  const cut = Math.round(0.8 * order.length);
  const [train, test] = [pick(table, order.slice(0, cut)), pick(table, order.slice(cut))];
  const labels = fewLabels(train.truth, (size) => Math.round(size / 10), random);
  return percentWrong(smir(train.rows, labels, { ...options, seed }).predict(test.rows), test.truth);
}

function* figures(name: string, tables: readonly Classified[], published: number, bars: Bars): Generator<Figure> {
  for (const [selection, most] of bars) {
    const ours = estimate(tables.map((table, seed) => testError(table, { selection }, seed)));
    yield {
      what: `${name}, selection ${selection}: error, %`,
      ours,
      published: selection === 'two-fold' ? published : '',
      bar: most === undefined ? undefined : atMost(ours, most),
    };
  }
}

export function smirWineExperiment(): Generator<Figure> {
  const wine = uciTable('wine');
  return figures(
    'wine',
    range(100).map(() => wine),
    6.91,
    [
      ['two-fold', 9.2],
      ['leave-one-out', 8],
      ['none', 5.5],
    ],
  );
}

/** Chapelle, Schölkopf and Zien's g241c: two standard Gaussians in 241 dimensions, 2.5 apart. */
function gaussians(seed: number): Classified {
  const random = new Random(seed);
  const direction = range(241).map(() => random.normal());
  const half = 1.25 / Math.hypot(...direction);
  const truth = range(500).map(() => random.sign());
  return { truth, rows: truth.map((side) => direction.map((x) => side * half * x + random.normal())) };
}

export function smirGaussiansExperiment(): Generator<Figure> {
  return figures('g241c', range(25).map(gaussians), 31.69, [
    ['two-fold', 35],
    ['leave-one-out', 31.7],
    ['none', undefined],
  ]);
}
