// Bach and Jordan, "Kernel Independent Component Analysis", tables 1 and 2.

import { DENSITY_IDS } from '../../src/datasets/index.js';
import { kernelICA, type KernelICAOptions } from '../../src/index.js';
import { asGoodAs, estimate, type Figure, replicate, sizeOf } from './figures.js';

const RANDOM_DENSITIES = [
  { components: 2, rows: 250, replicates: 1000, kcca: 6.9, kgv: 5.4 },
  { components: 2, rows: 1000, replicates: 1000, kcca: 3, kgv: 2.4 },
  { components: 4, rows: 1000, replicates: 100, kcca: 12, kgv: 11 },
  { components: 4, rows: 4000, replicates: 100, kcca: 6, kgv: 4 },
  { components: 8, rows: 2000, replicates: 50, kcca: 30, kgv: 20 },
  { components: 8, rows: 4000, replicates: 50, kcca: 16, kgv: 8 },
  { components: 16, rows: 4000, replicates: 25, kcca: 31, kgv: 19 },
];
const EACH_DENSITY = [
  { rows: 250, kcca: 9.4, kgv: 7.7 },
  { rows: 1000, kcca: 4.2, kgv: 3.3 },
];

function papersRecipe(rows: number): KernelICAOptions {
  const [bandwidth, regularization] = rows < 1000 ? [1, 0.02] : [0.5, 0.002];
  return { method: 'symmetric', initialization: 'hermite', search: 'conjugate', bandwidth, regularization };
}

export function* kernelICAExperiment(): Generator<Figure> {
  for (const contrast of ['kgv', 'kcca'] as const) {
    const name = contrast.toUpperCase();
    for (const { components, rows, replicates, [contrast]: published } of RANDOM_DENSITIES) {
      const ours = estimate(replicate((X) => kernelICA(X, { contrast }), { components, rows }, replicates).errors);
      yield { what: `${name}, ${sizeOf({ components, rows })}`, ours, published, bar: asGoodAs(ours, published) };
    }
    for (const { rows, [contrast]: published } of EACH_DENSITY) {
      const ours = estimate(
        DENSITY_IDS.flatMap(
          (densities) => replicate((X) => kernelICA(X, { contrast }), { rows, densities }, 100).errors,
        ),
      );
      yield {
        what: `${name}, ${sizeOf({ rows })}, mean of the 18 densities`,
        ours,
        published,
        bar: asGoodAs(ours, published),
      };
    }
  }
  for (const { components, rows, replicates, kgv } of [0, 2, 5].map((k) => RANDOM_DENSITIES[k])) {
    const { errors } = replicate((X) => kernelICA(X, papersRecipe(rows)), { components, rows }, replicates);
    yield {
      what: `KGV, ${sizeOf({ components, rows })}, by the paper's recipe`,
      ours: estimate(errors),
      published: kgv,
    };
  }
}
