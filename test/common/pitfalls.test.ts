// Inputs that have broken other libraries, put to every task and every model that they can reach.

import { describe, expect, it } from 'vitest';
import * as mercer from '../../src/index.js';
import { inPlainWorkspace } from '../support/hostile-workspace.js';
import { expectClose, gaussian, list, mapped, nested, total } from '../support/plain.js';
import { CATALOG, givesModel, OUTPUTS } from './catalog.js';
import { numbersIn } from './numbers.js';

/** In 1024ths, which survive an offset of 1e9. The second column follows the first, and the second half is moved. */
const X = gaussian(120, 3, 11).map(([u, v, w], i) =>
  [u, Math.abs(u) + v / 4, w + (i < 60 ? 0 : 6)].map((value) => Math.round(1024 * value) / 1024),
);
const y = X.map(([u], i) => Math.sin(2 * u) + Math.sin(7 * i) / 4);
const classes = X.map(([u]) => (u > 0 ? 'high' : 'low'));
const fewLabels = classes.map((label, i) => (i % 5 === 0 ? label : null));
const [even, odd] = [0, 1].map((rest) => (rows) => rows.filter((_, i) => i % 2 === rest));

/** Each task's answer, in numbers that have no units. */
const ANSWERS = {
  separate: (rows) => mercer.separate(rows).sources.data,
  testIndependence: (rows) => [mercer.testIndependence(rows, y, { permutations: 19 }).statistic],
  selectFeatures: (rows) => mercer.selectFeatures(rows, y).scores.slice(0, 3),
  reduceDimension: (rows) => mercer.reduceDimension(rows).projected.data,
  alignViews: (rows) => mercer.alignViews(rows, y).correlations,
  matchObjects: (rows) => mercer.matchObjects(rows.slice(0, 30), X.slice(0, 30).reverse()).match,
  learnGraph: (rows) => mercer.learnGraph(rows).edges.map(({ strength }) => strength),
  causalDirection: (rows) => [mercer.causalDirection(...[0, 1].map((j) => rows.map((row) => row[j]))).confidence],
  detectDrift: (rows) => [mercer.detectDrift({ reference: even(rows), current: odd(rows) }).pValue],
  scoreOutliers: (rows) => mercer.scoreOutliers(rows).scores,
  importanceWeights: (rows) => mercer.importanceWeights({ train: rows, test: rows.slice(40) }).weights,
  historyWeights: (rows) => mercer.historyWeights(rows, classes, { recent: 30 }).weights,
  detectChanges: (rows) => mercer.detectChanges(rows).changePoints,
  monitorChanges(rows) {
    const monitor = mercer.monitorChanges({ reference: rows.slice(0, 50) });
    return [rows.slice(50).findIndex((row) => monitor.push(row) !== null)];
  },
  cluster: (rows) => mercer.cluster(rows).labels,
  classify: (rows) => mercer.classify(rows, fewLabels).probabilities.data,
};

describe.each(Object.entries(ANSWERS))('%s', (_, answer) => {
  const answerOn = (rows) => Array.from(inPlainWorkspace(() => answer(rows)));

  it.each([
    ['values near 1e9', (value) => value + 1e9],
    ['units of 1e-6 beside 1e6', (value, i, j) => value * [1e-6, 1e6, 3][j]],
  ])('gives the same answer for %s', (_, change) => {
    const expected = answerOn(X);
    expect(expected.length).toBeGreaterThan(0);
    expectClose(answerOn(mapped(X, change)), expected, 1e-3);
  });

  it.each([
    ['a constant column', (row) => [...row, 0.1]],
    ['a duplicated column', (row) => [...row, row[2]]],
    ['columns that sum to zero', (row) => [...row, -total(row)]],
  ])('answers in spite of %s', (_, widen) => {
    const numbers = answerOn(X.map(widen));
    expect(numbers.length > 0 && numbers.every(Number.isFinite)).toBe(true);
  });
});

const notFinite = (result) => numbersIn(result).filter((value) => !Number.isFinite(value));

it.each(CATALOG)(
  '$title gives numbers or its reason for identical rows, never a complaint about NaN',
  ({ call, data }) => {
    for (const rows of [1, 3, data.length]) {
      try {
        expect(notFinite(call(list(rows, () => [...data[0]])))).toEqual([]);
      } catch (error) {
        if (!(error instanceof mercer.MercerError)) throw error;
        expect(error.message).not.toMatch(/NaN|Infinity|undefined/);
      }
    }
  },
);

it.each(CATALOG.filter(givesModel))('$title has finite outputs far from its data', ({ call, data }) => {
  const result = call(data);
  const [model, far] = [result.model ?? result, mapped(data, () => 1e6)];
  expect(notFinite(OUTPUTS[model.kind](model, far))).toEqual([]);
  if (model.kind === 'classifier')
    expectClose(
      nested(model.probabilities(far)).map(total),
      far.map(() => 1),
    );
});
