// The catalog's entries for the exports on clustering.

import * as mercer from '../../../src/index.js';
import { smicRules } from '../../../src/learning/clustering/smic.js';
import { maximumVolumeRules } from '../../../src/learning/clustering/volume/options.js';
import { clusterRules } from '../../../src/tasks/cluster.js';
import { gaussian } from '../../support/plain.js';

const TWO_GROUPS = gaussian(24, 3, 5).map((row, i) => row.map((x) => Math.round(8 * x) / 8 + 6 * (i % 2) + 0));

const entry = (name, rules, variant = {}) => ({
  name,
  title: `${name} ${JSON.stringify(variant)}`,
  call: (X, options) => mercer[name](X, { ...variant, ...options }),
  data: TWO_GROUPS,
  rules,
  fits: true,
});
const volume = (variant) => entry('maximumVolumeClustering', maximumVolumeRules, variant);

export const CATALOG = [
  entry('cluster', clusterRules),
  entry('cluster', clusterRules, { clusters: 3 }),
  entry('smic', smicRules, { neighbours: [5, 10] }),
  volume({ relativeBandwidth: [1, 0.25] }),
  volume({ similarity: 'cosine', neighbours: 6, solver: 'matrix-free', clusters: 3, standardize: false }),
  volume({ similarity: 'local', neighbours: 5, method: 'hard' }),
];

export const TESTED_ELSEWHERE = { adjustedRandIndex: 'datasets', benchmarkClusters: 'datasets' };

export const OUTPUTS = { clustering: (model, X) => [model.predict(X)] };
