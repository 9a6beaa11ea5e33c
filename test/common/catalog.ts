// Every export of the package, and how the common suite calls it. An export that is missing here fails a test.

import { benchmarkMixture } from '../../src/datasets/index.js';
import { fastICA, pca, separate } from '../../src/index.js';
import * as linalg from '../../src/linalg/index.js';
import { multiplyRules } from '../../src/linalg/products.js';
import { solveTriangularRules } from '../../src/linalg/solve.js';
import { fastICARules } from '../../src/separation/fastica/index.js';
import { pcaRules } from '../../src/separation/pca.js';
import { separateRules } from '../../src/tasks/separate.js';

/** Eighths, which every input form holds exactly, and which survive an offset of 1e9. */
const SIGNALS = benchmarkMixture({ rows: 400, densities: ['b', 'c', 'g'], seed: 3 })
  .data.toArray()
  .map((row) => row.map((x) => Math.round(64 * x) / 8 + 0));
const DEFINITE = [
  [4, 1, 0.5],
  [1, 3, -1],
  [0.5, -1, 5],
];

/**
 * name: the export. call(X, options): runs it with X as its first data argument. data: a good X.
 * rules: its declared options. fits: its result carries diagnostics.
 * separation(result): the linear separation in the result, if it holds one. ica: that separation is an ICA.
 */
const ica = (name, call, rules, variant = {}, separation = (model) => model) => ({
  name,
  title: `${name} ${JSON.stringify(variant)}`,
  call: (X, options) => call(X, { ...variant, ...options }),
  data: SIGNALS,
  rules,
  fits: true,
  separation,
  ica: true,
});
const dense = (name, call, rules = undefined) => ({ name, title: name, call, data: DEFINITE, rules });

export const CATALOG = [
  { ...ica('pca', pca, pcaRules), ica: false },
  ica('fastICA', fastICA, fastICARules),
  ica('fastICA', fastICA, fastICARules, { method: 'deflation', nonlinearity: 'adaptive', standardErrors: true }),
  ica('fastICA', fastICA, fastICARules, { method: 'efficient', standardErrors: true }),
  ica('separate', separate, separateRules, {}, (result) => result.model),
  dense('multiply', (A, options) => linalg.multiply(A, DEFINITE, options), multiplyRules),
  dense('solve', (A) => linalg.solve(A, [1, 2, 3])),
  dense('solveTriangular', (A, options) => linalg.solveTriangular(A, [1, 2, 3], options), solveTriangularRules),
  dense('generalizedEigh', (A) => linalg.generalizedEigh(A, DEFINITE)),
  ...['crossProduct', 'cholesky', 'qr', 'svd', 'eigh'].map((name) => dense(name, (A) => linalg[name](A))),
];

/** Exports that take no data set to fit or factor, with the folder of their own tests. */
export const TESTED_ELSEWHERE = {
  Matrix: 'core',
  MercerError: 'core',
  configure: 'core',
  saveModel: 'models',
  loadModel: 'models',
  Random: 'core',
  DENSITY_IDS: 'datasets',
  density: 'datasets',
  amariIndex: 'datasets',
  benchmarkMixture: 'datasets',
  simulatedRecording: 'datasets',
};
