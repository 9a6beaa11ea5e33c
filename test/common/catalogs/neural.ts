// The catalog's entries for the neural ratios.

import { metaRatio, neuralRatio, scoreOutliers } from '../../../src/index.js';
import { metaRatioRules } from '../../../src/ratio/meta/options.js';
import { neuralRatioRules } from '../../../src/ratio/neural/options.js';
import { scoreOutliersRules } from '../../../src/tasks/score-outliers.js';
import { gaussian, mapped } from '../../support/plain.js';

/** In eighths, like the other data. */
const table = (seed, shift) => mapped(gaussian(40, 3, seed), (x) => Math.round(8 * x) / 8 + shift);
const [TABLE, OTHER] = [table(5, 0), table(6, 0.5)];

/** The second sample, with as many columns as X seems to have. */
const otherFor = (X) => OTHER.map((row) => [...row, 1].slice(0, X?.[0]?.length ?? 3));

const entry = (name, call, rules, variant) => ({
  name,
  title: `${name} ${JSON.stringify(variant)}`,
  call: (X, options) => call(X, { ...variant, ...options }),
  data: TABLE,
  rules,
  fits: true,
});

const briefNetwork = (samples, options) => neuralRatio(samples, { ...options, hidden: [4], patience: 1 });

export const CATALOG = [
  entry(
    'neuralRatio',
    (X, options) => neuralRatio({ numerator: X, denominator: otherFor(X) }, options),
    neuralRatioRules,
    { hidden: [4], patience: 1 },
  ),
  {
    ...entry(
      'scoreOutliers',
      (X, options) => scoreOutliers(X, { reference: otherFor(X), ...options }),
      scoreOutliersRules,
      { method: briefNetwork },
    ),
    title: 'scoreOutliers by neuralRatio',
  },
  entry('metaRatio', (X, options) => metaRatio([X, otherFor(X)], options), metaRatioRules, {
    units: 4,
    latent: 2,
    querySize: 4,
    episodes: 1,
    patience: 1,
    minIterations: 0,
    maxIterations: 100,
  }),
];

export const OUTPUTS = {
  'neural-ratio': (model, X) => [model.ratio(X), model.logRatio(X)],
  'meta-ratio'(model, X) {
    const samples = { numerator: X.slice(0, 3), denominator: X.slice(3, 8) };
    return [
      model.adapt(samples).ratio(X),
      model.compare(samples, { permutations: 9 }),
      model.outlierScores(X, { reference: samples.numerator }),
    ];
  },
};
