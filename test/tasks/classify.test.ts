import { describe, expect, it } from 'vitest';
import { scope } from '../../bindings/workspace.js';
import { benchmarkClusters } from '../../src/datasets/index.js';
import { classify } from '../../src/index.js';
import { spreader } from '../../src/learning/propagation/graph.js';
import { inPlainWorkspace } from '../support/hostile-workspace.js';
import {
  expectClose,
  expectError,
  gaussian,
  list,
  mapped,
  mean,
  nested,
  toBlock,
  transposed,
  warningCodes,
} from '../support/plain.js';

const errorOf = (found, truth) => mean(found.map((label, i) => Number(label !== truth[i])));
const firstOf = (labels, known) => labels.map((label, i) => (i < known ? label : null));
const quickly = (...args) => inPlainWorkspace(() => classify(...args));
/** Row i lies near the centre i modulo their count. */
const blobs = (centres, rows) => mapped(gaussian(rows, 2), (value, i, j) => value / 4 + centres[i % centres.length][j]);

describe('classify', () => {
  it.each([
    ['moons', 400],
    ['circles', 400],
    ['moons', 12_000],
  ])('follows %s of %i rows from two labels for each class, also on new rows', (shape, rows) => {
    const [train, test] = [0, 1].map((seed) => benchmarkClusters({ shape, rows, noise: 0.05, seed }));
    const { method, labels, model, diagnostics } = quickly(train.data, firstOf(train.labels, 4));
    expect([method, diagnostics.converged, diagnostics.warnings]).toEqual(['propagation', true, []]);
    expect(errorOf(labels, train.labels)).toBeLessThan(0.02);
    expect(
      errorOf(
        inPlainWorkspace(() => model.predict(test.data)),
        test.labels,
      ),
    ).toBeLessThan(0.02);
  });

  it('leans on the plain fit where neighbours mislead', () => {
    const X = gaussian(500, 20);
    const truth = X.map(([u, v]) => u > v);
    const { labels, model } = quickly(X, firstOf(truth, 150));
    expect(model.kernelShare).toBeGreaterThan(0.6);
    expect(errorOf(labels.slice(150), truth.slice(150))).toBeLessThan(0.15);
  });

  it('withholds a label as if it had never been given', () => {
    const points = transposed(gaussian(30, 2));
    const spread = (codes, withheld) =>
      scope(() => nested(spreader(toBlock(points), Int32Array.from(codes), 2).spread(withheld).scores));
    expectClose(spread([0, 1, 0, 1, 1], [4]), spread([0, 1, 0, 1], []), 1e-3);
  });

  it('gives the same answer in any units, and keeps the given labels', () => {
    const X = blobs(
      [
        [0, 0],
        [3, 1],
      ],
      60,
    );
    const given = list(60, (i) => (i === 20 ? 'b' : i < 8 ? 'ab'[i % 2] : null));
    const [plain, scaled] = [X, mapped(X, (value, _, j) => (j === 0 ? 1e9 + 1e3 * value : value / 1e6))].map((rows) =>
      classify(rows, given),
    );
    expectClose(scaled.probabilities, plain.probabilities, 1e-4);
    expect(plain.labels).toEqual(list(60, (i) => (i === 20 ? 'b' : 'ab'[i % 2])));
    expectClose(plain.model.probabilities([[1e6, 1e6]]), [[4 / 9, 5 / 9]]);
  });

  it('labels groups apart from one label each, whatever their sizes', () => {
    const centres = [[0, 0], [5, 0], [0, 5], ...list(6, () => [0, 0])];
    const truth = list(270, (i) => (i % 9 < 3 ? i % 9 : 0));
    expect(quickly(blobs(centres, 270), firstOf(truth, 3)).labels).toEqual(truth);
  });

  it('lets the one label of a class carry its group against thirty of another', () => {
    const truth = list(400, (i) => (i < 30 ? 0 : (i + 1) % 2));
    const X = gaussian(400, 2).map(([u, v], i) => [5 * truth[i] + u / 2, v]);
    expect(errorOf(quickly(X, firstOf(truth, 31)).labels, truth)).toBeLessThan(0.02);
  });

  it('gives identical rows the shares of the labels', () => {
    const given = list(20, (i) => 'abbb'[i] ?? null);
    expectClose(
      classify(
        list(20, () => [1, 2]),
        given,
      ).probabilities,
      list(20, () => [0.25, 0.75]),
      1e-6,
    );
  });

  it('warns of a group with no label, and gives it the class of the nearest', () => {
    const result = quickly(
      blobs(
        [
          [0, 0],
          [6, 6],
          [9, 9],
        ],
        90,
      ),
      list(90, (i) => (i < 9 && i % 3 < 2 ? i % 3 : null)),
    );
    expect(warningCodes(result)).toEqual(['unlabelled-group']);
    expect(result.labels).toEqual(list(90, (i) => Math.min(1, i % 3)));
  });

  it('takes rows that are nearly all duplicates, and categories', () => {
    const X = list(200, (i) => ({ size: i % 2, colour: ['red', 'blue'][i % 2], unit: 1 }));
    const truth = list(200, (i) => i % 2 === 0);
    expect(quickly(X, firstOf(truth, 2)).labels).toEqual(truth);
    expect(classify([0, 1, 2, 7, 8, 9], ['low', null, null, null, null, 'high']).labels).toEqual([
      'low',
      'low',
      'low',
      'high',
      'high',
      'high',
    ]);
  });

  it.each([undefined, 'propagation', 'smir', 'kernelLogistic'])('fills a few gaps by the method %s', (method) => {
    const truth = list(40, (i) => i % 2);
    const result = quickly(
      blobs(
        [
          [0, 0],
          [2, 2],
        ],
        40,
      ),
      firstOf(truth, 34),
      { method },
    );
    expect([result.method, result.labels, result.classes]).toEqual([method ?? 'lspc', truth, [0, 1]]);
  });

  it('fills the unknown rows and cells of tags, and keeps the others', () => {
    const X = blobs(
      [
        [0, 0],
        [3, 0],
        [3, 3],
      ],
      45,
    );
    const truth = list(45, (i) => [i % 3 > 0, i % 3 > 1]);
    const given = truth.map((row, i) => (i > 35 ? null : i === 35 ? [false, null] : row));
    const { method, labels } = classify(X, given);
    expect([method, labels]).toEqual(['multiLabelLspc', truth.map((row, i) => (i === 35 ? [false, true] : row))]);
  });

  it.each([
    [[null, null, null], {}, 'degenerate-data', /no row has a label/],
    [['a', 'a', null], {}, 'degenerate-data', /only one class/],
    [['a', 'b', undefined], {}, 'invalid-input', /at row 2.*null for none/],
    [['a', 'b'], {}, 'invalid-input', /length 2, for 3 rows/],
    [['a', 'b', null], { method: 'multiLabelLspc' }, 'invalid-option', /several tags/],
    [[['a'], ['b'], null], { method: 'smir' }, 'invalid-option', /one class/],
  ])('refuses %j with %j', (labels, options, code, message) => {
    expectError(() => classify([1, 2, 3], labels, options), code, message);
  });
});
