import { range } from '../../src/core/lists.js';
import { amariIndex, benchmarkMixture } from '../../src/datasets/index.js';
import type { LinearSeparation, Matrix } from '../../src/index.js';
import { multiply } from '../../src/linalg/index.js';
import { type Draw, drawSources } from './wei-sources.js';

/** Sources of unit variance that are not among the 18 densities. */
export const OTHER_SHAPES: Readonly<Record<string, Draw>> = {
  binary: (random) => random.sign(),
  'five levels': (random) => (random.integer(5) - 2) / Math.SQRT2,
  'bounded (triangular)': (random) => (random.uniform() + random.uniform() - 1) * Math.sqrt(6),
  'log-normal': (random) => (Math.exp(random.normal()) - Math.exp(0.5)) / Math.sqrt(Math.E * (Math.E - 1)),
  sinusoidal: (random) => Math.SQRT2 * Math.sin(2 * Math.PI * random.uniform()),
  'sparse (5% not zero)': (random) => (random.uniform() < 0.05 ? random.normal() * Math.sqrt(20) : 0),
};

/** 100 times the Amari error on four sources of one shape and 1,000 rows, for each replicate. */
export function shapeErrors(fit: (X: Matrix) => LinearSeparation, draw: Draw, replicates: number): number[] {
  return range(replicates).map((seed) => {
    const { mixing } = benchmarkMixture({ components: 4, rows: 1, seed });
    const data = multiply(drawSources([draw, draw, draw, draw], 1000, seed), mixing, { transposeB: true });
    return 100 * amariIndex(fit(data).unmixing, mixing);
  });
}
