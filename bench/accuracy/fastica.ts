// The examples of Wei, "A Convergence and Asymptotic Analysis of the Generalized Symmetric FastICA Algorithm", and
// the one-third rule of Yuan, "Advances in Independent Component Analysis and Nonnegative Matrix Factorization".

import { range, sumOver } from '../../src/core/lists.js';
import { tabulate } from '../../src/core/matrix.js';
import { Random } from '../../src/datasets/index.js';
import { fastICA, type FastICAOptions } from '../../src/index.js';
import { estimate, type Figure, within } from './figures.js';
import { bimodal, flatTopped, laplace, simulate } from './wei-sources.js';

const THREE: FastICAOptions = { nonlinearity: ['kurtosis', 'gauss', 'tanh'] };
const FOUR: FastICAOptions = { nonlinearity: ['gauss', 'tanh', 'kurtosis'] };
const MIXED = [bimodal, flatTopped, laplace];
const SKEWED = [bimodal, bimodal, bimodal];

/** `limit` is n·E‖off(gain)‖² by the paper's formulas. */
const EXAMPLES = [
  { what: 'Example 3', draws: MIXED, order: [0, 1, 2], options: THREE, limit: 6.2546 },
  { what: 'Example 3, second start', draws: MIXED, order: [1, 2, 0], options: THREE, limit: 8.6092 },
  { what: 'Example 4', draws: SKEWED, order: [0, 1, 2], options: FOUR, limit: 3.5898 },
  {
    what: 'Example 4, known mean',
    draws: SKEWED,
    order: [0, 1, 2],
    options: { ...FOUR, mean: [0, 0, 0] },
    limit: 4.5937,
  },
  {
    what: 'Efficient scheme, two GG(4)',
    draws: [flatTopped, flatTopped],
    order: [0, 1],
    options: { method: 'efficient' },
    limit: 3.1184,
  },
] satisfies { what: string; draws: unknown; order: number[]; options: FastICAOptions; limit: number }[];

function* varianceFigures(): Generator<Figure> {
  for (const { what, draws, order, options, limit } of EXAMPLES) {
    const { errors, coverage } = simulate(draws, order, options, 5000, 2000);
    const [ours, covered] = [estimate(errors), estimate(coverage.map((share) => 100 * share))];
    yield { what: `${what}: n × squared error`, ours, published: limit, bar: within(ours, 0.9 * limit, 1.1 * limit) };
    yield { what: `${what}: 95% intervals cover, %`, ours: covered, bar: within(covered, 93, 97) };
  }
}

/** The mean interference of one unit after 1 to 4 steps from 5,000 random starts, on the 16 corners of a cube. */
function meanInterference(seed: number): number[] {
  const corners = tabulate(16, 4, (i, j) => ((i >> j) & 1) * 2 - 1);
  const random = new Random(seed);
  const totals = [0, 0, 0, 0];
  for (let trial = 0; trial < 5000; trial++) {
    let start = tabulate(4, 4, () => random.normal());
    for (const step of range(4)) {
      start = fastICA(corners, { method: 'deflation', nonlinearity: 'kurtosis', start, maxIterations: 1 }).unmixing;
      const powers = start.row(0).map((gain) => gain ** 2);
      totals[step] += sumOver(4, (j) => powers[j]) / Math.max(...powers) - 1;
    }
  }
  return totals;
}

export function* fastICAExperiment(): Generator<Figure> {
  yield* varianceFigures();
  const batches = range(20).map(meanInterference);
  for (const step of [1, 2, 3]) {
    const ours = estimate(batches.map((means) => means[step] / means[step - 1]));
    yield {
      what: `Interference after step ${String(step + 1)}, over that after ${String(step)}`,
      ours,
      published: '1/3',
      bar: within(ours, 0.3, 0.36),
    };
  }
}
