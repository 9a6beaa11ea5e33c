import { describe, expect, it } from 'vitest';
import { multiply } from '../../bindings/products.js';
import { multiplySparse } from '../../bindings/sparse.js';
import { load, scope } from '../../bindings/workspace.js';
import { benchmarkClusters, Random } from '../../src/datasets/index.js';
import { eigh } from '../../src/linalg/index.js';
import { conjugateGradients } from '../../src/numerics/graph/conjugate-gradients.js';
import { componentsOf, neighbourGraph, normalizedLaplacian } from '../../src/numerics/graph/neighbour-graph.js';
import { laplacianEigenpairs } from '../../src/numerics/graph/spectrum.js';
import { ownNeighbours } from '../../src/numerics/neighbours.js';
import { loadSparse } from '../../src/numerics/sparse.js';
import { inPlainWorkspace } from '../support/hostile-workspace.js';
import { expectClose, eye, gaussian, grid, list, mapped, times, toBlock, transposed } from '../support/plain.js';

const rowsOf = (block) => grid(block.rows, block.cols, (i, j) => block.get(i, j));
const graphOn = (X, count, recipe) => scope(() => neighbourGraph(ownNeighbours(toBlock(X), count), recipe));

function dense({ rows, indptr, indices, values }) {
  const matrix = grid(rows, rows, () => 0);
  for (let i = 0; i < rows; i++) for (let k = indptr[i]; k < indptr[i + 1]; k++) matrix[i][indices[k]] += values[k];
  return matrix;
}

describe('neighbourGraph', () => {
  it.each([false, true])('links what a plain search links (mutual: %s)', (mutual) => {
    const X = gaussian(40, 3);
    const distance = (i, j) => Math.hypot(...X[i].map((x, k) => x - X[j][k]));
    const near = X.map((_, i) =>
      list(40)
        .sort((a, b) => distance(i, a) - distance(i, b))
        .slice(1, 5),
    );
    const linked = (i, j) => near[i].includes(j) + near[j].includes(i) > mutual;
    const expected = grid(40, 40, (i, j) => (i === j ? 7 : linked(i, j) * distance(i, j)));
    expectClose(dense(graphOn(X, 6, { count: 4, mutual, diagonal: 7, weight: (i, j, d) => d })), expected);
  });

  it('numbers components by size', () => {
    const { labels, sizes } = componentsOf(graphOn([[0], [1], [50], [51], [52.5]], 1));
    expect([Array.from(labels), sizes]).toEqual([
      [1, 1, 0, 0, 0],
      [3, 2],
    ]);
  });
});

it.each(list(11, (k) => k + 1))('multiplies a sparse matrix by %i columns as a plain loop does', (cols) => {
  const [graph, B, C] = [
    graphOn(gaussian(9, 2), 2, { weight: (i, j, d) => d }),
    gaussian(9, cols),
    gaussian(9, cols, 2),
  ];
  const product = times(dense(graph), B);
  scope(() => {
    expectClose(rowsOf(multiplySparse(loadSparse(graph), toBlock(B))), product);
    const updated = multiplySparse(loadSparse(graph), toBlock(B), { into: toBlock(C), alpha: 2, beta: -3 });
    expectClose(
      rowsOf(updated),
      mapped(product, (value, i, j) => 2 * value - 3 * C[i][j]),
    );
  });
});

describe('laplacianEigenpairs', () => {
  it.each([
    ['a small graph', gaussian(30, 2)],
    ['a connected graph', gaussian(250, 3)],
    ['three components', gaussian(240, 2).map(([x, y], i) => [x + 50 * (i % 3), y])],
  ])('agrees with a full decomposition on %s', (_, X) => {
    const graph = graphOn(X, 6);
    const L = dense(normalizedLaplacian(graph));
    scope(() => {
      const { values, vectors, converged } = laplacianEigenpairs(graph, 5, new Random());
      const V = rowsOf(vectors);
      expect(converged).toBe(true);
      expectClose(values, eigh(L).values.slice(0, 5), 1e-9);
      expectClose(times(transposed(V), V), eye(5), 1e-9);
      expectClose(
        times(L, V),
        mapped(V, (value, i, j) => value * values[j]),
        1e-6,
      );
    });
  });

  it('needs few iterations on the ill-conditioned graph of 20,000 points in two moons', () => {
    const { data } = benchmarkClusters({ rows: 20_000, noise: 0.1 });
    const { converged, iterations } = inPlainWorkspace(() =>
      scope(() => laplacianEigenpairs(neighbourGraph(ownNeighbours(load(data), 10)), 2, new Random())),
    );
    expect(converged).toBe(true);
    expect(iterations).toBeLessThan(50);
  });
});

it.each([false, true])('solves a definite system by conjugate gradients (preconditioned: %s)', (preconditioned) => {
  const [root, B] = [gaussian(30, 12), gaussian(12, 3, 2)];
  const A = times(transposed(root), root);
  const jacobi = (r, into) => into.fillWith((i, j) => r.get(i, j) / A[i][i]);
  scope(() => {
    const settings = { tolerance: 1e-12, maxIterations: 50, precondition: preconditioned ? jacobi : undefined };
    const { solution, converged } = conjugateGradients(
      (x, into) => multiply(toBlock(A), x, { into }),
      toBlock(B),
      settings,
    );
    expect(converged).toBe(true);
    expectClose(times(A, rowsOf(solution)), B, 1e-10);
  });
});
