import { describe, expect, it } from 'vitest';
import { auc } from '../../src/datasets/index.js';
import { detectDrift, importanceWeights, scoreOutliers } from '../../src/index.js';
import { DRIFT_METHODS } from '../../src/tasks/detect-drift.js';
import { WEIGHT_METHODS } from '../../src/tasks/importance-weights.js';
import { OUTLIER_METHODS } from '../../src/tasks/score-outliers.js';
import { expectClose, expectError, gaussian, list, mapped, mean, warningCodes } from '../support/plain.js';

const records = (rows, seed, change = () => ({})) =>
  gaussian(rows, 3, seed).map(([a, b, c]) => {
    const row = { a, b: 100 * b, kind: c > 0 ? 'up' : 'down' };
    return { ...row, ...change(row) };
  });
const moved = ({ features }) => features.filter(({ drifted }) => drifted).map(({ column }) => column);
const weightedMean = (weights, values) => mean(values.map((value, i) => value * weights[i]));

describe('detectDrift', () => {
  const reference = records(300, 1);

  it.each(DRIFT_METHODS)('names the column that moved, by %s', (method) => {
    const drift = detectDrift(
      { reference, current: records(250, 2, ({ b }) => ({ b: b + 80 })) },
      { method, level: 0.01 },
    );
    expect([drift.drifted, moved(drift), drift.relations]).toEqual([true, ['b'], []]);
  });

  it('gives the Kolmogorov–Smirnov distance, and the total variation of a category', () => {
    const current = records(250, 2, ({ a }) => ({ a: 2 * a, ...(a > 0.5 && { kind: 'new' }) }));
    const share = (rows, test) => rows.filter(test).length / rows.length;
    const gap = (test) => Math.abs(share(reference, test) - share(current, test));
    const drift = detectDrift({ reference, current });
    expect(moved(drift)).toEqual(['a', 'kind']);
    expectClose(
      drift.features[0].score,
      Math.max(...[...reference, ...current].map((at) => gap(({ a }) => a <= at.a))),
    );
    expectClose(
      drift.features[2].score,
      1.5 * mean(['up', 'down', 'new'].map((level) => gap(({ kind }) => kind === level))),
    );
  });

  it('sees a change of correlation alone', () => {
    const drift = detectDrift(
      { reference, current: records(300, 2, ({ a, b }) => ({ b: 60 * a + 0.8 * b })) },
      { level: 0.01 },
    );
    expect([drift.drifted, moved(drift), drift.relations.map(({ columns }) => columns)]).toEqual([
      true,
      [],
      [['a', 'b']],
    ]);
    expectClose(Object.values(drift.relations[0].correlations), [0, 0.58], 0.15);
  });

  it('has level p-values, also with many ties', () => {
    const sample = (rows, seed) => mapped(gaussian(rows, 2, seed), (v, _, j) => (j ? Math.round(v) : v));
    const pValues = list(
      150,
      (seed) =>
        detectDrift({ reference: sample(25, seed), current: sample(15, seed) }, { permutations: 99, seed }).pValue,
    );
    expectClose(mean(pValues), 0.505, 0.07);
  });

  it('finds nothing between a sample and itself, whatever the order of its columns', () => {
    const drift = detectDrift({ reference, current: reference.map(({ a, b, kind }) => ({ kind, b, a })) });
    expect([drift.drifted, ...drift.features.map(({ score }) => score)]).toEqual([false, 0, 0, 0]);
  });

  it('flags disjoint ranges, and warns that two rows each can show nothing', () => {
    expect(
      detectDrift({ reference: gaussian(20, 1), current: mapped(gaussian(20, 1), (v) => v + 1e6) }).features[0],
    ).toMatchObject({ score: 1, drifted: true });
    const few = detectDrift({ reference: [[1], [2]], current: [[8], [9]] });
    expect([few.drifted, warningCodes(few)]).toEqual([false, ['few-rows']]);
  });

  it('names a column that one sample lacks, or holds in another type', () => {
    const lacking = reference.map(({ a, b }) => ({ a, b }));
    expectError(() => detectDrift({ reference, current: lacking }), 'invalid-input', /current has no column "kind"/);
    const retyped = records(9, 2, () => ({ kind: 3 }));
    expectError(
      () => detectDrift({ reference, current: retyped }),
      'invalid-input',
      /numbers in .*"kind".*reference has categories/,
    );
  });
});

describe('scoreOutliers', () => {
  const reference = gaussian(600, 3, 1);
  const strange = gaussian(10, 3, 3).map((row) => row.map((v) => (5 * v) / Math.hypot(...row)));
  const X = [...gaussian(290, 3, 2), ...strange];
  const planted = list(300, (i) => i >= 290);

  it.each(OUTLIER_METHODS)('ranks planted rows first, and keeps its false-alarm rate, by %s', (method) => {
    const { scores, model } = scoreOutliers(X, { reference, method });
    expect(auc(scores, planted)).toBeGreaterThan(0.97);
    const threshold = model.threshold(0.1);
    expectClose(mean(Array.from(model.score(gaussian(3000, 3, 4)), (score) => Number(score > threshold))), 0.1, 0.06);
    expect(X.slice(285).map((row) => model.score([row])[0])).toEqual(Array.from(scores.slice(285)));
  });

  it('is the squared distance to the reference over the distance to the other rows', () => {
    const { scores, model } = scoreOutliers(X, { reference, standardize: false });
    const near = (row, rows) => {
      const distances = rows
        .filter((other) => other !== row)
        .map((other) => Math.hypot(...other.map((v, j) => v - row[j])));
      return mean(distances.sort((a, b) => a - b).slice(0, 5)) + model.scorer.floor;
    };
    expectClose(
      scores,
      X.map((row) => near(row, reference) ** 2 / near(row, X)),
      1e-9,
    );
  });

  it('finds a clump of copies without a reference', () => {
    const { scores } = scoreOutliers([...X.slice(0, 290), ...list(10, () => [6, 6, 6])]);
    expect(auc(scores, planted)).toBeGreaterThan(0.97);
  });

  it('takes an unseen category, or a constant that moves, as strange', () => {
    const normal = records(200, 1, () => ({ volts: 5 }));
    const usual = { a: 0, b: 0, kind: 'up', volts: 5 };
    const { scores, model } = scoreOutliers([usual, { ...usual, kind: 'odd' }, { ...usual, volts: 6 }], {
      reference: normal,
    });
    expect(Array.from(scores, (score) => score > model.threshold(0.01))).toEqual([false, true, true]);
  });

  it('raises the threshold as the rate falls, past the rows that it has seen', () => {
    const { model } = scoreOutliers(X, { reference });
    const thresholds = [0.5, 0.01, 1e-3, 1e-5, 1e-9].map((rate) => model.threshold(rate));
    thresholds.slice(1).forEach((threshold, k) => expect(threshold).toBeGreaterThan(thresholds[k]));
    expectError(() => model.threshold(5), 'invalid-option', /between 0 and 1/);
  });

  it('works on two rows each and on equal rows, and says what a ratio needs', () => {
    const { scores } = scoreOutliers([[1], [50]], { reference: [[0], [2]] });
    expect(scores[1]).toBeGreaterThan(10 * scores[0]);
    expect(new Set(scoreOutliers(list(30, () => [1, 2])).scores).size).toBe(1);
    expectError(() => scoreOutliers(X, { method: 'ulsif' }), 'invalid-option', /needs a reference/);
  });
});

describe('importanceWeights', () => {
  const train = gaussian(800, 2, 1);
  const test = mapped(gaussian(800, 2, 2), (v, _, j) => (j === 0 ? 0.8 * v + 0.6 : v));

  it.each(WEIGHT_METHODS)('follows a known ratio, by %s', (method) => {
    const { weights, effectiveSampleSize, diagnostics } = importanceWeights({ train, test }, { method });
    // The mixture's printed update weights by the test's density, which gives a mean of 0.6/(1 + 0.8²).
    const reached = method === 'mixtureKliep' ? 0.366 : 0.6;
    expectClose(mean(Array.from(weights)), 1);
    expect(Math.min(...weights)).toBeGreaterThanOrEqual(0);
    expectClose(effectiveSampleSize, 800 / mean(Array.from(weights, (w) => w * w)), 1e-9);
    expectClose(
      weightedMean(
        weights,
        train.map(([x]) => x),
      ),
      reached,
      0.2,
    );
    expect(diagnostics.warnings).toEqual([]);
  });

  it('corrects a bias that is not monotone', () => {
    const { weights } = importanceWeights({ train, test: mapped(gaussian(800, 2, 2), (v) => 0.6 * v) });
    expectClose(
      weightedMean(
        weights,
        train.map(([x]) => x * x),
      ),
      0.36,
      0.06,
    );
  });

  it('gives the overlap of two Gaussians a deviation apart, and equal weights for equal samples', () => {
    expectClose(
      importanceWeights({ train, test: mapped(gaussian(800, 2, 2), (v, _, j) => v + j) }).overlap,
      0.617,
      0.05,
    );
    expectClose(
      importanceWeights({ train, test: train }).weights,
      list(800, () => 1),
      1e-3,
    );
  });

  it('restores the shares of categories', () => {
    const sample = (rows, share) => list(rows, (i) => ({ sex: i < share * rows ? 'f' : 'm' }));
    const { weights } = importanceWeights({ train: sample(400, 0.25), test: sample(1000, 0.5) });
    expectClose([weights[0], weights[399]], [2, 2 / 3], 0.03);
  });

  it('warns of disjoint ranges, and of a category that only the test has', () => {
    expect(warningCodes(importanceWeights({ train, test: mapped(test, (v) => v + 50) }))).toEqual(['poor-overlap']);
    const unseen = records(200, 2, ({ a }) => (a > 1 ? { kind: 'new' } : {}));
    expect(warningCodes(importanceWeights({ train: records(200, 1), test: unseen }))).toEqual(['unseen-category']);
  });

  it('gives mean 1 on two rows each', () => {
    expectClose(mean(Array.from(importanceWeights({ train: [[0], [1]], test: [[1], [2]] }).weights)), 1);
  });
});
