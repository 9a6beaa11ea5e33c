// Shen, Jegelka and Gretton, "Fast Kernel-Based Independent Component Analysis", figure 3 and section V-A. Their
// densities are similar to the 18 here, not the same.

import { fastKICA, jade } from '../../src/index.js';
import { atMost, estimate, type Figure, replicate } from './figures.js';

const MIXTURE = { components: 8, rows: 40_000 };
const DATA_SETS = 24;

export function* fastKICAExperiment(): Generator<Figure> {
  const run = (fit: Parameters<typeof replicate>[0]): ReturnType<typeof replicate> =>
    replicate(fit, MIXTURE, DATA_SETS, 'normalized');
  yield { what: 'JADE', ours: estimate(run((X) => jade(X)).errors), published: 0.83 };

  const newton = run((X) => fastKICA(X, { initialization: 'jade' }));
  const [error, steps] = [estimate(newton.errors), estimate(newton.iterations)];
  yield { what: 'FastKICA from JADE', ours: error, published: '0.40', bar: atMost(error, 0.5) };
  yield { what: 'its steps', ours: steps, published: 4.32, bar: atMost(steps, 6) };

  const quadratic = run((X) =>
    fastKICA(X, { initialization: 'jade', search: 'quadratic', maxIterations: 10, relativeTolerance: 1e-9 }),
  );
  yield { what: 'Quadratic descent from JADE, 10 steps', ours: estimate(quadratic.errors), published: 0.41 };

  const blind = run((X, seed) => fastKICA(X, { initialization: 'random', seed }));
  yield {
    what: 'Share of random starts that succeed, %',
    ours: estimate(blind.errors.map((found) => 100 * Number(found < 2))),
    published: 37,
  };
}
