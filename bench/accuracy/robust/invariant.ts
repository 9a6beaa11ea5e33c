// Section 4.1 of Heinonen and Virta, "A method for sparse and robust independent component analysis", and a planted graph.

import { range, sumOver } from '../../../src/core/lists.js';
import { Random } from '../../../src/datasets/index.js';
import { invariantCoordinates, type InvariantOptions } from '../../../src/index.js';
import { solve, svd } from '../../../src/linalg/index.js';
import { atLeast, estimate, exactly, type Figure, medianOf } from '../figures.js';
import { cosine, diagonal, laplace, mix, normal, type Rows, table, uniform } from './data.js';

const [COLUMNS, USED, ROWS] = [15, 7, 1500];
const SETTINGS: Readonly<Record<string, InvariantOptions>> = {
  'covariance and FOBI': { scatters: ['covariance', 'fobi'] },
  't and Huber': { trim: false },
  't and Huber, trimmed': {},
};

function sparseUnmixing(random: Random): Rows {
  for (;;) {
    const unmixing = range(COLUMNS).map(() =>
      random.permutation(COLUMNS).map((place) => (place < USED ? random.sign() * (1 + 2 * random.uniform()) : 0)),
    );
    const { values } = svd(unmixing);
    if (values[0] < 1e6 * values[COLUMNS - 1]) return unmixing;
  }
}

function sparseMixture(seed: number, contaminated: boolean): { X: Rows; truth: number[] } {
  const random = new Random(seed, 6);
  const unmixing = sparseUnmixing(random);
  const mixing = solve(unmixing, diagonal(range(COLUMNS).fill(1))).toArray();
  const junk = contaminated ? 0.05 * ROWS : 0;
  const clean = mix(ROWS - junk, mixing, [laplace, uniform, ...range(COLUMNS - 2).map(() => normal)], random);
  return { X: [...clean, ...table(junk, COLUMNS, () => Math.sqrt(3) * random.normal())], truth: unmixing[0] };
}

/** Medians of the first component's absolute cosine with the truth, and of its L1 distance from it. */
function accuracy(contaminated: boolean, options: InvariantOptions, seeds: number): Figure['ours'][] {
  const runs = range(seeds).map((seed) => {
    const { X, truth } = sparseMixture(seed, contaminated);
    const found = invariantCoordinates(X, {
      components: 1,
      standardize: false,
      tolerance: 1e-4,
      ...options,
    }).unmixing.row(0);
    const agreement = cosine(found, truth);
    return [Math.abs(agreement), sumOver(COLUMNS, (j) => Math.abs(Math.sign(agreement) * found[j] - truth[j]))];
  });
  return [0, 1].map((k) => medianOf(runs.map((run) => run[k])));
}

export function* invariantExperiment(): Generator<Figure> {
  for (const contaminated of [false, true]) {
    const data = contaminated ? '5% outliers' : 'clean';
    const cosines: number[] = [];
    for (const [name, options] of Object.entries(SETTINGS)) {
      const [ours, distance] = accuracy(contaminated, options, 50);
      cosines.push(ours.mean);
      yield { what: `Cosine, ${data}, ${name}`, ours, bar: contaminated ? undefined : atLeast(ours, 0.93) };
      yield { what: `L1 error, ${data}, ${name}`, ours: distance };
    }
    const gain = exactly(cosines[1] - cosines[0]);
    if (contaminated)
      yield { what: 'Gain in cosine from robust scatters, untrimmed', ours: gain, bar: atLeast(gain, 0.15) };
  }
}

export function* sparseInvariantExperiment(): Generator<Figure> {
  for (const selection of ['last', 'first', 'threshold'] as const) {
    const [ours, distance] = accuracy(true, { nonzeros: USED + 3, selection }, 50);
    yield { what: `Cosine, 5% outliers, trimmed, 10 non-zeros, ${selection}`, ours };
    yield { what: `L1 error, 5% outliers, trimmed, 10 non-zeros, ${selection}`, ours: distance };
  }
}

/** The chain 0 → 1 → 2 → 3, with noises of four different tails. Components get one non-zero more than they need. */
export function* invariantGraphExperiment(): Generator<Figure> {
  const mixing = table(4, 4, (i, j) => (i >= j ? 0.8 ** (i - j) : 0));
  const draws = [laplace, uniform, normal, (random: Random) => random.sign() + 0.2 * random.normal()];
  for (const junk of [0, 50]) {
    for (const [name, options] of Object.entries(SETTINGS)) {
      const runs = range(10).map((seed) => {
        const random = new Random(seed, 7);
        const X = [...mix(1000 - junk, mixing, draws, random), ...table(junk, 4, () => 20 * random.normal())];
        const { graph } = invariantCoordinates(X, { ...options, nonzeros: 3, graph: true, resamples: 25 });
        const edges = graph?.edges ?? [];
        const right = edges.filter(({ from, to }) => to === from + 1).length;
        return [right, edges.length - right];
      });
      for (const [k, kind] of ['True edges of 3', 'False edges'].entries())
        yield {
          what: `${kind}, ${junk > 0 ? '5% outliers' : 'clean'}, ${name}`,
          ours: estimate(runs.map((run) => run[k])),
        };
    }
  }
}
