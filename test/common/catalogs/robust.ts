// The catalog's entries for the robust and local separations.

import { benchmarkMixture } from '../../../src/datasets/index.js';
import { betaWhitening, invariantCoordinates, localICA, localPCA, robustICA, robustPCA } from '../../../src/index.js';
import { robustICARules } from '../../../src/separation/robust/ica/index.js';
import { invariantRules } from '../../../src/separation/robust/invariant/options.js';
import { localICARules } from '../../../src/separation/robust/local/ica.js';
import { localPCARules } from '../../../src/separation/robust/local/pca.js';
import { robustPCARules } from '../../../src/separation/robust/pca.js';
import { betaWhiteningRules } from '../../../src/separation/robust/whitening/index.js';
import { mapped } from '../../support/plain.js';

const inEighths = (densities, seed) =>
  mapped(benchmarkMixture({ rows: 400, densities, seed }).data, (x) => Math.round(64 * x) / 8 + 0);
const SIGNALS = inEighths(['b', 'c', 'g'], 3);
const TWO_REGIMES = mapped(inEighths(['c', 'g', 'g'], 4), (x, i) => x + (i % 2) * 128);

const entry = (name, call, rules, variant, data) => ({
  name,
  title: `${name} ${JSON.stringify(variant)}`,
  call: (X, options) => call(X, { ...variant, ...options }),
  data,
  rules,
  fits: true,
});
const linear = (name, call, rules, variant = {}) => ({
  ...entry(name, call, rules, variant, SIGNALS),
  separation: (model) => model,
});

export const CATALOG = [
  { ...linear('betaWhitening', betaWhitening, betaWhiteningRules, { folds: 2 }), robustMean: true },
  { ...linear('robustICA', robustICA, robustICARules, { beta: 0.1 }), ica: true },
  { ...linear('robustPCA', robustPCA, robustPCARules, { beta: 0.1 }), robustMean: true },
  entry('robustPCA', robustPCA, robustPCARules, { components: 1 }, SIGNALS),
  linear('invariantCoordinates', invariantCoordinates, invariantRules, { pairs: 20 }),
  entry(
    'invariantCoordinates',
    invariantCoordinates,
    invariantRules,
    { pairs: 20, nonzeros: 2, graph: true, resamples: 3 },
    SIGNALS,
  ),
  entry('localPCA', localPCA, localPCARules, {}, TWO_REGIMES),
  entry('localPCA', localPCA, localPCARules, { mixture: 2 }, TWO_REGIMES),
  entry('localICA', localICA, localICARules, { labelling: 'bayes' }, TWO_REGIMES),
];

export const TESTED_ELSEWHERE = { whiteningIndex: 'separation' };

export const OUTPUTS = {
  'local-separation': (model, X) => [
    model.predict(X),
    model.memberships(X),
    model.transform(X),
    model.separation(0).transform(X),
  ],
};
