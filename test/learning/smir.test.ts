import { describe, expect, it } from 'vitest';
import { scope } from '../../bindings/workspace.js';
import { benchmarkClusters } from '../../src/datasets/index.js';
import { smir, smirBound } from '../../src/index.js';
import { exactForm } from '../../src/learning/smir/forms.js';
import { heldOutResiduals } from '../../src/learning/smir/ridge.js';
import { eigh } from '../../src/linalg/index.js';
import { makeKernel } from '../../src/numerics/kernel/kernels.js';
import { inPlainWorkspace } from '../support/hostile-workspace.js';
import {
  diagonal,
  expectClose,
  expectError,
  gaussian,
  grid,
  list,
  mapped,
  mean,
  nested,
  times,
  toBlock,
  total,
  transposed,
} from '../support/plain.js';
import { gaussianKernel, inverse, matrixFunction } from '../support/spectral.js';

const [N, L, WIDTH] = [16, 7, 0.9];
const X = gaussian(N, 3);
const LABELS = list(N, (i) => (i < L ? i % 3 : null));
const Y = grid(L, 3, (i, k) => Number(i % 3 === k));
const K = gaussianKernel(X, X, WIDTH);
const UNDO_DEGREES = diagonal(K.map((row) => total(row) ** -0.5));
const S = times(UNDO_DEGREES, K, UNDO_DEGREES);
const FIXED = { bandwidth: WIDTH, informationWeight: 0.5, regularization: 0.01, priors: 'none' };

const weightsOf = (model) => transposed(model.map.weights);

/** Equation (4.15), or its like for any design U and matrix S of the information term. */
function direct(U, information, kappa, lambda, targets = Y) {
  const labelled = U.map((row) => row.slice(0, L));
  const system = mapped(
    times(labelled, transposed(labelled)),
    (value, i, j) => value + L * (lambda * Number(i === j) - kappa * information[i][j]),
  );
  return times(inverse(system), labelled, targets);
}

function directWeights(kappa, targets = Y) {
  const A = direct(times(UNDO_DEGREES, matrixFunction(K, Math.sqrt)), S, kappa, kappa + 0.01, targets);
  return times(
    matrixFunction(K, (value) => value ** -0.5),
    UNDO_DEGREES,
    A,
  );
}

describe('smir', () => {
  it.each([
    ['exact', 0.5],
    ['exact', 0],
    ['low-rank', 0.5],
  ])("in the %s form at γ = %f solves the paper's equation", (method, informationWeight) => {
    expectClose(
      weightsOf(smir(X, LABELS, { ...FIXED, method, informationWeight })),
      directWeights((3 * informationWeight) / N),
      1e-9,
    );
  });

  it('in the plain form solves its own', () => {
    const kappa = 1.5 / N;
    const lambda = kappa * eigh(K).values[N - 1] ** 2 + 0.01;
    expectClose(weightsOf(smir(X, LABELS, { ...FIXED, method: 'plain' })), direct(K, times(K, K), kappa, lambda), 1e-9);
  });

  it('penalises by a spectrum from 0 to 1', () => {
    const roughness = scope(() =>
      Array.from(exactForm(makeKernel('', 'gaussian', { bandwidth: WIDTH }), toBlock(transposed(X))).roughness),
    );
    expect(Math.min(...roughness)).toBeCloseTo(0, 12);
    expect(Math.max(...roughness)).toBeLessThan(1);
  });

  it.each([0, 100])('only shrinks the labels under a vanishing width, at γ = %f', (informationWeight) => {
    const model = smir(X, LABELS, { ...FIXED, bandwidth: 1e-4, informationWeight });
    expectClose(
      weightsOf(model),
      grid(N, 3, (i, k) => (Y[i]?.[k] ?? 0) / (1 + L * 0.01)),
    );
  });

  it.each([
    ['labelled', [3 / 7, 2 / 7, 2 / 7], {}],
    ['uniform', [1 / 3, 1 / 3, 1 / 3], { centres: 9 }],
    [[1, 1, 2], [0.25, 0.25, 0.5], { centres: 4 }],
  ])('scales its scores to the priors %j, and gives those far away', (priors, shares, options) => {
    const model = smir(X, LABELS, { ...FIXED, ...options, priors });
    const scores = times(gaussianKernel(X, nested(model.map.through.landmarks), WIDTH), weightsOf(model));
    expectClose([transposed(scores).map(mean)], [shares], 1e-10);
    expectClose(model.probabilities([[1e6, 1e6, 1e6]]), [shares]);
    expect(
      nested(model.probabilities(X)).every((row) => Math.min(...row) >= 0 && Math.abs(total(row) - 1) < 1e-12),
    ).toBe(true);
  });

  it('follows a permutation of the rows and of the classes', () => {
    const turned = smir([...X].reverse(), LABELS.map((label) => (label === null ? null : -label)).reverse());
    expectClose(
      nested(turned.probabilities(X)).map((row) => row.reverse()),
      smir(X, LABELS).probabilities(X),
      1e-6,
    );
  });

  it.each([
    [4, 7],
    [12, 7],
    [110, 100],
  ])('leaves one out as a refit does, with %i features and %i labels', (size, labels) => {
    const [features, targets, gains] = [gaussian(size, labels), gaussian(labels, 2), list(size, (j) => 1 + j / size)];
    const rows = transposed(mapped(features, (value, j) => value * gains[j]));
    const found = scope(() =>
      nested(heldOutResiduals({ features: toBlock(features), targets: toBlock(targets) }, gains)),
    );
    for (const i of [0, labels - 1]) {
      const [others, wanted] = [rows, targets].map((all) => all.filter((_, k) => k !== i));
      const system = mapped(times(others, transposed(others)), (value, a, b) => value + labels * Number(a === b));
      const [fitted] = times([rows[i]], transposed(others), inverse(system), wanted);
      expectClose([found[i]], [targets[i].map((value, k) => value - fitted[k])], 1e-9);
    }
  });

  it.each([
    [200, { selection: 'leave-one-out' }],
    [200, { selection: 'two-fold' }],
    [1500, { centres: 100 }],
  ])('follows two moons of %i rows from 16 labels with %j', (rows, options) => {
    const { data, labels } = benchmarkClusters({ shape: 'moons', rows, noise: 0.05 });
    const found = inPlainWorkspace(() =>
      smir(
        data,
        labels.map((label, i) => (i < 16 ? label : null)),
        options,
      ).predict(data),
    );
    expect(mean(found.map((label, i) => Number(label !== labels[i])))).toBeLessThan(0.03);
  });

  it('copes with duplicate rows and with one label for a class', () => {
    const x = [0, 0, 0, 1, 1, 8, 9, 9, 9];
    for (const first of [
      ['a', null],
      ['a', 'a'],
    ])
      expect(smir(x, [...first, ...list(6, () => null), 'b']).predict([0, 1, 8, 9])).toEqual(['a', 'a', 'b', 'b']);
  });

  it('refuses what would not be convex, and priors of the wrong length', () => {
    expectError(() => smir(X, LABELS, { kernel: (x, y) => x[0] * y[0] }), 'invalid-option', /negative values/);
    expectError(() => smir(X, LABELS, { regularization: 0 }), 'invalid-option', /above 0/);
    expectError(() => smir(X, LABELS, { priors: [1, 2] }), 'invalid-option', /length 2, for 3 classes/);
  });
});

describe('smirBound', () => {
  const labels = LABELS.map((label) => (label === null ? null : label === 0));
  const signs = labels.slice(0, L).map((label) => [label ? 1 : -1]);

  it('is the bound of the fit to ±1', () => {
    const beta = directWeights(1 / N, signs);
    const decisions = times(K, beta).flat();
    const norm = Math.sqrt(times(transposed(beta), K, beta)[0][0]);
    const loss = mean(signs.map(([sign], i) => Math.min(1, Math.max(0, 1 - (sign * decisions[i]) / 0.5))));
    const rest =
      (2 * norm) / 0.5 + Math.min(3, 1 + (4 * total(beta.flat().map(Math.abs))) / 0.5) * Math.sqrt(Math.log(20) / 2);
    const found = smirBound(smir(X, labels, FIXED), X, labels, { margin: 0.5, level: 0.1, targetError: 0.9 });
    expectClose(
      [[...found.decisions, found.norm, found.bound]],
      [[...decisions, norm, loss + rest / Math.sqrt(L)]],
      1e-9,
    );
    expect(found.labelsNeeded).toBe(Math.ceil((rest / (0.9 - loss)) ** 2));
  });

  it('refuses a model that it does not cover, and labels that the model lacks', () => {
    for (const model of [smir(X, labels), smir(X, LABELS, FIXED), undefined])
      expectError(() => smirBound(model, X, labels), 'invalid-model', /priors: 'none'/);
    expectError(() => smirBound(smir(X, labels, FIXED), X, LABELS), 'invalid-input', /labels has 0/);
  });
});
