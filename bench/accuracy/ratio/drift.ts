import { range } from '../../../src/core/lists.js';
import { Random } from '../../../src/datasets/index.js';
import { detectDrift, mmd } from '../../../src/index.js';
import { atLeast, atMost, estimate, exactly, type Figure, within } from '../figures.js';
import { halves, realTables, withoutHeader } from './tables.js';

const TRIALS = 600;
const percent = (trials: number, happens: (seed: number) => boolean): Figure['ours'] =>
  estimate(range(trials).map((seed) => 100 * Number(happens(seed))));

/** Each turns a row of ten independent Gaussians into a changed one. */
const CHANGES: Record<string, (row: number[], random: Random) => number[]> = {
  'one mean, by 0.3': ([x, ...rest]) => [x + 0.3, ...rest],
  'every mean, by 0.12': (row) => row.map((x) => x + 0.12),
  'one spread, by 30%': ([x, ...rest]) => [1.3 * x, ...rest],
  'one correlation alone, to 0.35': ([x, y, ...rest]) => [x, 0.35 * x + Math.sqrt(1 - 0.35 ** 2) * y, ...rest],
  'one shape, to Laplace': ([, ...rest], random) => [(random.sign() * random.exponential()) / Math.SQRT2, ...rest],
};

export function* driftExperiment(): Generator<Figure> {
  for (const [name, rows] of Object.entries(realTables())) {
    const ours = percent(TRIALS, (seed) => {
      const [reference, current] = halves(rows, new Random(seed, 1));
      return detectDrift({ reference, current }, { seed, permutations: 199 }).drifted;
    });
    yield { what: `False alarms on halves of ${name}, in %`, ours, published: 5, bar: within(ours, 3, 7) };
  }
  for (const [name, change] of Object.entries(CHANGES)) {
    const samples = (seed: number): { reference: number[][]; current: number[][] } => {
      const random = new Random(seed, 1);
      const draw = (): number[] => range(10).map(() => random.normal());
      return { reference: range(300).map(draw), current: range(300).map(() => change(draw(), random)) };
    };
    const peer = percent(
      50,
      (seed) => (mmd(samples(seed).reference, samples(seed).current, { permutations: 127 }).pValue ?? 1) <= 0.05,
    );
    yield {
      what: `Power in %, 300 + 300 × 10: ${name}`,
      ours: percent(50, (seed) => detectDrift(samples(seed), { seed }).drifted),
      published: `mmd ${peer.mean.toFixed(0)}`,
    };
  }
  // The file starts in January, and its first years have no gaps.
  const weather = withoutHeader('drift/weather.csv');
  const seasons = percent(10, (year) => {
    const first = Math.round(365.25 * year);
    return detectDrift({
      reference: weather.slice(first, first + 60),
      current: weather.slice(first + 180, first + 240),
    }).features[0].drifted;
  });
  yield {
    what: 'Weather: years whose first column is flagged between winter and summer, in %',
    ours: seasons,
    bar: atLeast(seasons, 100),
  };
  const elec = withoutHeader('drift/elec.csv');
  const { features } = detectDrift({
    reference: elec.slice(17_424 - 1440, 17_424),
    current: elec.slice(17_424, 17_424 + 1440),
  });
  const victoria = exactly(Math.max(...features.slice(3, 6).map(({ pValue }) => pValue)));
  yield {
    what: 'Electricity, the 30 days each side of Victoria joining: greatest p of its three columns',
    ours: victoria,
    bar: atMost(victoria, 0.05),
  };
  yield {
    what: 'The same: p of the time of day, which does not change',
    ours: exactly(features[0].pValue),
    bar: atLeast(exactly(features[0].pValue), 0.05),
  };
}
