import { fastICA, type LinearSeparation, type Matrix, separate } from '../../src/index.js';
import { atMost, estimate, type Figure, replicate, sizeOf } from './figures.js';
import { OTHER_SHAPES, shapeErrors } from './other-shapes.js';

/** With the replicates and the KGV errors of Bach and Jordan's tables 1 and 2. */
const CASES = [
  { components: 2, rows: 250, replicates: 1000, kgv: 5.4, bar: 5.2 },
  { components: 2, rows: 1000, replicates: 1000, kgv: 2.4, bar: 2 },
  { components: 4, rows: 1000, replicates: 100, kgv: 11, bar: 7 },
  { components: 8, rows: 4000, replicates: 50, kgv: 8, bar: 7.5 },
  { components: 16, rows: 4000, replicates: 25, kgv: 19, bar: 19 },
];

const byDefault = (X: Matrix): LinearSeparation => separate(X).model;

export function* separateExperiment(): Generator<Figure> {
  for (const { replicates, kgv, bar, ...mixture } of CASES) {
    const ours = estimate(replicate(byDefault, mixture, replicates).errors);
    const fixed = estimate(replicate((X) => fastICA(X), mixture, replicates).errors);
    yield {
      what: sizeOf(mixture),
      ours,
      published: `KGV ${String(kgv)}; our FastICA ${fixed.mean.toFixed(1)}`,
      bar: atMost(ours, bar),
    };
  }
  for (const [shape, draw] of Object.entries(OTHER_SHAPES)) {
    const ours = estimate(shapeErrors(byDefault, draw, 100));
    const fixed = Number(estimate(shapeErrors(fastICA, draw, 100)).mean.toFixed(1));
    yield {
      what: `4 sources, 1,000 rows, ${shape}`,
      ours,
      published: `our FastICA ${String(fixed)}`,
      bar: atMost(ours, fixed),
    };
  }
}
