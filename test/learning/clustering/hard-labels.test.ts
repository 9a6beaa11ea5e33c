import { describe, expect, it } from 'vitest';
import { scope } from '../../../bindings/workspace.js';
import { benchmarkClusters, Random } from '../../../src/datasets/index.js';
import { maximumVolumeClustering } from '../../../src/index.js';
import { solveByAdmm } from '../../../src/learning/clustering/volume/admm.js';
import { solveLowRank } from '../../../src/learning/clustering/volume/low-rank.js';
import { blobs, expectSamePartition, gaussianSimilarity } from '../../support/clusters.js';
import {
  expectClose,
  expectError,
  gaussian,
  grid,
  list,
  mapped,
  nested,
  times,
  toBlock,
  total,
  transposed,
  warningCodes,
} from '../../support/plain.js';

const n = 12;
const { X, truth } = blobs(
  [
    [0, 0],
    [5, 0],
  ],
  n,
);
const Q = mapped(gaussianSimilarity(X, 1), (w, i, j) => w + (i === j ? 1 / n : 0));
const SOLVERS = { admm: solveByAdmm, 'low-rank': (programme) => solveLowRank(programme, new Random(0)) };

function relax(solver, settings) {
  return scope(() => {
    const programme = {
      q: toBlock(Q),
      gamma: 1e-3,
      cost: 1,
      balance: 1,
      tolerance: 1e-4,
      onIteration() {},
      ...settings,
    };
    const { factor, ...outcome } = SOLVERS[solver](programme);
    return { ...outcome, M: times(transposed(factor), nested(factor)) };
  });
}

describe.each(Object.keys(SOLVERS))('the relaxation by %s', (solver) => {
  it('is feasible, and has the value that small γ implies', () => {
    const { M, objective, converged } = relax(solver);
    expect(converged).toBe(true);
    expectClose(
      M.map((row, i) => row[i]),
      list(n, () => 1),
      1e-3,
    );
    expect(total(M.flat())).toBeLessThan(1.01);
    const agreement = total(mapped(Q, (q, i, j) => q * M[i][j]).flat());
    expectClose(objective, 2 * Math.sqrt(n) - (1e-3 / n) * agreement, solver === 'admm' ? 1e-3 : 1e-6);
    // A relaxation does at least as well as the planted labels.
    expect(agreement).toBeGreaterThan(total(mapped(Q, (q, i, j) => (truth[i] === truth[j] ? q : -q)).flat()));
  });

  it('puts every row on one side without the balance, as in the printed programme', () => {
    expectClose(
      relax(solver, { balance: n }).M,
      grid(n, n, () => 1),
      1e-2,
    );
  });

  it.each(['eigenvector', 'random'])('is rounded to the planted labels (%s)', (rounding) => {
    const fit = maximumVolumeClustering(X, { solver, rounding, bandwidth: 2 });
    expectSamePartition(fit.labels, truth);
    expect(fit.solver).toBe(solver);
  });

  it('warns when the iterations run out', () => {
    expect(warningCodes(maximumVolumeClustering(X, { solver, bandwidth: 2, maxIterations: 2 }))).toEqual([
      'not-converged',
    ]);
  });
});

it.each([1e-3, 1])('gives one optimum by both solvers at γ = %s', (gamma) => {
  const [a, b] = Object.keys(SOLVERS).map((solver) => relax(solver, { gamma }));
  expectClose(a.objective / b.objective, 1, 3e-4);
  expectClose(a.M, b.M, 0.02);
});

it('parts nested circles', () => {
  const { data, labels } = benchmarkClusters({ shape: 'circles', rows: 100 });
  expectSamePartition(maximumVolumeClustering(data, { method: 'hard', relativeBandwidth: 0.1 }).labels, labels);
});

it('turns to ADMM where the low-rank form does not hold, unless that was asked for', () => {
  const options = { method: 'hard', bandwidth: 2, cost: 0.1, maxIterations: 100 };
  expect(maximumVolumeClustering(X, options).solver).toBe('admm');
  expectError(() => maximumVolumeClustering(X, { ...options, solver: 'low-rank' }), 'invalid-option', /does not hold/);
});

it.each([
  ['admm', 201, /'admm' takes at most 200 rows, and X has 201 rows.*maxRows: 200/],
  ['low-rank', 1001, /'low-rank' takes at most 1,000 rows/],
])('refuses too many rows for %s', (solver, rows, message) => {
  expectError(() => maximumVolumeClustering(gaussian(rows, 2), { solver }), 'too-large', message);
});
