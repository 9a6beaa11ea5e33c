import { describe, expect, it } from 'vitest';
import { plantedTree } from '../../../bench/accuracy/dependent/generators.js';
import { clone, identity, scope } from '../../../bindings/workspace.js';
import { fourierTransform } from '../../../src/numerics/fourier.js';
import { normalizeRows } from '../../../src/numerics/orthogonal.js';
import { cumulantContrast } from '../../../src/separation/dependent/contrasts/cumulant.js';
import { kdeContrast } from '../../../src/separation/dependent/contrasts/kde.js';
import { kgvContrast } from '../../../src/separation/dependent/contrasts/kgv.js';
import { spectralContrast } from '../../../src/separation/dependent/contrasts/spectral.js';
import { covarianceConstraint } from '../../../src/separation/dependent/tree/constraint.js';
import { assess, treeObjective, valueOf } from '../../../src/separation/dependent/tree/objective.js';
import { treeProblem } from '../../../src/separation/dependent/tree/options.js';
import { sweep } from '../../../src/separation/dependent/tree/sweep.js';
import { jade } from '../../../src/index.js';
import { centeredGram, denseCorrelations, gaussianKernel } from '../../support/dense-kernels.js';
import {
  expectClose,
  gaussian,
  grid,
  integrate,
  list,
  mean,
  nested,
  productGrid,
  times,
  toBlock,
  total,
  transposed,
} from '../../support/plain.js';

const whitened = (X) => transposed(jade(X).transform(X));
const WHITE = whitened(plantedTree(4, 301, 1).data);
const sourcesOf = (contrast, rows) => rows.map((row) => contrast.source(toBlock([row])));
const AXES = [
  [1, 0],
  [0, 1],
];
const skewed = () => {
  const v = toBlock(gaussian(4, 4, 2).map((row, i) => row.map((x, j) => Number(i === j) + 0.3 * x)));
  normalizeRows(v);
  return v;
};

it.each([1, 2, 3, 8, 15, 64, 97])('has the Fourier transform of length %i', (n) => {
  const x = gaussian(2, n);
  const part = (wave) => grid(2, n, (u, j) => total(x[u].map((value, t) => value * wave((-2 * Math.PI * j * t) / n))));
  scope(() => expectClose(fourierTransform(toBlock(x)), [...part(Math.cos), ...part(Math.sin)], 1e-11));
});

describe('KDE', () => {
  it('has the limits of a correlated Gaussian', () =>
    scope(() => {
      const contrast = kdeContrast(toBlock(whitened(gaussian(60_000, 2))));
      const [a, b] = sourcesOf(contrast, [
        [1, 0],
        [0.6, 0.8],
      ]);
      expect(Math.abs(a.entropy - 1.44925)).toBeLessThan(5e-4);
      expect(Math.abs(contrast.information(a, b) - 0.19202)).toBeLessThan(1e-3);
    }));

  it('agrees with the integral of the plain estimate, also with a far outlier', () => {
    const values = [...WHITE[0].slice(0, 100), 14];
    const density = (x) => mean(values.map((y) => Math.exp(-8 * (x - y) ** 2))) / (0.25 * Math.sqrt(2 * Math.PI));
    const expected = integrate((x) => -density(x) * Math.log(density(x) + 1e-300), -8, 18, 2000);
    scope(() =>
      expect(Math.abs(kdeContrast(toBlock([values])).source(identity(1)).entropy - expected)).toBeLessThan(1e-3),
    );
  });
});

describe('cumulants', () => {
  it('see no information on a product grid', () =>
    scope(() => {
      const standard = (levels) => whitened(levels)[0];
      const contrast = cumulantContrast(
        toBlock(transposed(productGrid(standard([0, 1, 5]), standard([0, 1, 2, 3, 9])))),
      );
      const [a, b] = sourcesOf(contrast, AXES);
      expect(a.entropy).toBeLessThan(1.4);
      expect(contrast.information(a, b)).toBeCloseTo(0, 12);
    }));

  it('add log|det L| to the entropy of a pair under a linear map', () =>
    scope(() => {
      const contrast = cumulantContrast(toBlock(WHITE.slice(0, 2)));
      const joint = ([a, b]) => a.entropy + b.entropy - contrast.information(a, b);
      const turned = [0.4, 1.1].map((angle) => [Math.cos(angle), Math.sin(angle)]);
      expect(joint(sourcesOf(contrast, turned)) - joint(sourcesOf(contrast, AXES))).toBeCloseTo(
        Math.log(Math.sin(0.7)),
        12,
      );
    }));

  it('leave no information outside the tree of a Gaussian that has one', () =>
    scope(() => {
      // These levels have the Gaussian's first four moments, so the contrast is the Gaussian's exactly.
      const levels = [-Math.sqrt(3), 0, 0, 0, 0, Math.sqrt(3)];
      const white = toBlock(transposed(productGrid(levels, levels, levels)));
      const chain = toBlock([
        [1, 0, 0],
        [0.6, 0.8, 0],
        [0.48, 0.64, 0.6],
      ]);
      const { value, edges } = assess(
        treeProblem('test', white, { structure: 'tree', contrast: 'cumulant', correlationPenalty: 0 }),
        chain,
      );
      expect(edges).toEqual([
        [1, 2],
        [0, 1],
      ]);
      expect(value).toBeCloseTo(1.5 * Math.log(2 * Math.PI * Math.E), 12);
    }));
});

describe('KGV', () => {
  it('agrees with full Gram matrices, however the sources are split', () =>
    scope(() => {
      const signals = WHITE.map((row) => row.slice(0, 40));
      const { kgv: expected } = denseCorrelations(
        signals.map((row) => centeredGram(row, gaussianKernel(1))),
        0.02,
      );
      const contrast = kgvContrast(toBlock(signals));
      const sources = sourcesOf(contrast, nested(identity(4)));
      for (const split of [0, 1, 2])
        expect(contrast.baseWith(sources.slice(0, split)).plus(sources.slice(split)) / expected).toBeCloseTo(1, 2);
    }));

  it('is 0 for two linked sources, and positive for a tree of more', () =>
    scope(() => {
      const options = { structure: 'tree', contrast: 'kgv', correlationPenalty: 0 };
      expect(valueOf(treeProblem('test', toBlock(WHITE.slice(0, 2)), options), identity(2))).toBeCloseTo(0, 12);
      expect(valueOf(treeProblem('test', toBlock(WHITE), options), skewed())).toBeGreaterThan(0);
    }));
});

it('has the entropy rate of white noise, and the information of a delayed copy that is uncorrelated', () =>
  scope(() => {
    const noise = gaussian(20_001, 2);
    const series = noise.slice(1).map(([a, b], t) => [a, (noise[t][0] + b) / Math.SQRT2]);
    const contrast = spectralContrast(toBlock(transposed(series)));
    const [a, b] = sourcesOf(contrast, AXES);
    expect(Math.abs(a.entropy - 1.41894)).toBeLessThan(0.015);
    expect(Math.abs(contrast.information(a, b) - Math.LN2 / 2)).toBeLessThan(0.015);
  }));

function expectGradient({ evaluate, move }, state, directions) {
  const { gradient } = evaluate(state);
  for (const direction of directions) {
    const at = (h) =>
      scope(() => {
        const moved = clone(state);
        move(
          moved,
          Float64Array.from(direction, (entry) => h * entry),
        );
        return evaluate(moved).value;
      });
    const slope = total(direction.map((entry, k) => entry * gradient[k]));
    expect(Math.abs((at(1e-6) - at(-1e-6)) / 2e-6 - slope)).toBeLessThan(1e-3 * Math.abs(slope) + 1e-7);
  }
}

describe.each(['kde', 'cumulant', 'kgv', 'spectral'])('the objective with %s', (contrast) => {
  const problemOf = (structure) =>
    treeProblem('test', toBlock(WHITE), { contrast, structure, edgePenalty: 0, maxEdges: 2 });
  const steps = list(3, (k) => gaussian(4, 4, k + 10));
  const skew = steps.map((e) => e.flatMap((row, i) => row.map((x, j) => x - e[j][i])));

  it('has the gradient of its value, for shears and for rotations', () =>
    scope(() => {
      expectGradient(
        treeObjective(problemOf('tree')),
        skewed(),
        steps.map((e) => e.flat()),
      );
      expectGradient(treeObjective(problemOf('clusters')), identity(4), skew);
    }));

  it('has it under the covariance constraint, which makes correlations multiply along a path', () =>
    scope(() => {
      const { objective, stateNear, unmixingOf } = covarianceConstraint(problemOf('tree'), 4, [
        [0, 2],
        [2, 1],
      ]);
      const state = stateNear(skewed());
      const v = nested(unmixingOf(state));
      const c = times(v, transposed(v));
      expectClose([c[0][1], c[0][3], c[1][1]], [c[0][2] * c[2][1], 0, 1]);
      expectGradient(
        objective,
        state,
        skew.map((step, k) => [...step, ...steps[k][0]]),
      );
    }));

  it.each(['tree', 'clusters'])('falls in a sweep for a %s by what the sweep says', (structure) =>
    scope(() => {
      const problem = problemOf(structure);
      const v = structure === 'tree' ? skewed() : identity(4);
      const before = valueOf(problem, v);
      const fall = sweep(problem, v);
      expect(fall).toBeGreaterThan(0);
      expect(before - valueOf(problem, v)).toBeCloseTo(fall, 9);
    }),
  );
});
