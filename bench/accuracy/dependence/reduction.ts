// Table 2 of Suzuki and Sugiyama, "Sufficient Dimension Reduction via Squared-loss Mutual Information Estimation".
// The paper's figure that defines the data sets was not at hand, so they are reconstructions.

import { range, sumOver } from '../../../src/core/lists.js';
import { Random } from '../../../src/datasets/index.js';
import { lsdr, type Matrix } from '../../../src/index.js';
import { atMost, estimate, type Figure } from '../figures.js';

export interface ReductionSet {
  readonly components: number;
  readonly draw: (random: Random) => { x: number[]; y: number };
}

function from(
  inputs: (random: Random) => number[],
  output: (x: number[], random: Random) => number,
  components = 1,
): ReductionSet {
  return {
    components,
    draw(random) {
      const x = inputs(random);
      return { x, y: output(x, random) };
    },
  };
}

const normal = (size: number) => (random: Random) => range(size).map(() => random.normal());

function outsideCorner(random: Random): number[] {
  const x = range(4).map(() => random.uniform());
  return x.some((value) => value > 0.7) ? x : outsideCorner(random);
}

export const REDUCTION_SETS = {
  a: from(normal(5), ([x], random) => x + 0.5 * random.normal()),
  b: from(normal(5), ([x], random) => x * x + random.normal()),
  c: from(
    (random) => range(5).map(() => random.uniform() - 0.5),
    ([x], random) => (Math.abs(x) <= 1 / 6 ? 0 : random.sign()) + 0.25 * random.normal(),
  ),
  d: from(normal(4), ([a, b], random) => a / (0.5 + (b + 1.5) ** 2) + (1 + b) ** 2 + 0.4 * random.normal(), 2),
  e: from(outsideCorner, ([x], random) => Math.sin(Math.PI * x + 1) ** 2 + 0.2 * random.normal()),
  f: from(normal(10), ([x], random) => 0.5 * (x - 0.5) ** 2 * random.normal()),
};

/** ‖WᵀW − W*ᵀW*‖/√(2d), where W* holds the first d axes. */
export function subspaceError(axes: Matrix): number {
  const kept = sumOver(axes.rows, (k) => sumOver(axes.rows, (j) => axes.get(k, j) ** 2));
  return Math.sqrt(Math.max(0, 1 - kept / axes.rows));
}

export function reductionErrors(
  fit: (X: number[][], y: number[], components: number) => { axes: Matrix },
  set: ReductionSet,
  rows: number,
  trials: number,
): number[] {
  return range(trials).map((seed) => {
    const random = new Random(seed, 1);
    const sample = range(rows).map(() => set.draw(random));
    return subspaceError(
      fit(
        sample.map(({ x }) => x),
        sample.map(({ y }) => y),
        set.components,
      ).axes,
    );
  });
}

export function* lsdrExperiment(): Generator<Figure> {
  const [published, bars] = [
    [0.13, 0.15, 0.1, 0.2, 0.09, 0.35],
    [0.16, 0.19, 0.15, 0.27, 0.12, 0.42],
  ];
  for (const [k, [name, set]] of Object.entries(REDUCTION_SETS).entries()) {
    const ours = estimate(reductionErrors((X, y, components) => lsdr(X, y, { components }), set, 100, 50));
    yield { what: `Subspace error, set (${name})`, ours, published: published[k], bar: atMost(ours, bars[k]) };
  }
}
