// Aggregation multigrid for a normalised Laplacian. Smooth vectors, on which plain iterations crawl, are put right on
// ever smaller graphs, so the count of iterations hardly grows with the rows.

import type { Block } from '../../../bindings/block.js';
import { symmetricEigen } from '../../../bindings/factorizations.js';
import { multiply, transpose } from '../../../bindings/products.js';
import type { SparseBlock } from '../../../bindings/solvers.js';
import { multiplySparse } from '../../../bindings/sparse.js';
import { scaleRows } from '../../../bindings/vector.js';
import { allocate, identity, scope } from '../../../bindings/workspace.js';
import { type SparseMatrix, transposeSparse } from '../../core/sparse.js';
import { loadSparse } from '../sparse.js';
import type { Operator } from './conjugate-gradients.js';
import type { WeightedGraph } from './neighbour-graph.js';

const COARSEST = 100;
/** A link is strong if it has this share of its row's strongest. */
const STRONG = 0.4;
const DAMPING = 0.8;
/** Piecewise constant vectors overstate the energy of smooth ones, so their corrections fall short. */
const OVERCORRECTION = 1.5;

/** Groups each row with its strong neighbours that are still free, or with its strongest if most are taken. */
function aggregate({ rows, indptr, indices, values }: WeightedGraph): { groups: Int32Array; count: number } {
  const groups = new Int32Array(rows).fill(-1);
  let count = 0;
  for (let i = 0; i < rows; i++) {
    if (groups[i] >= 0) continue;
    let [strongest, strength, balance] = [i, 0, 0];
    for (let k = indptr[i] + 1; k < indptr[i + 1]; k++) {
      if (-values[k] <= strength) continue;
      strongest = indices[k];
      strength = -values[k];
    }
    for (let k = indptr[i] + 1; k < indptr[i + 1]; k++)
      if (-values[k] > STRONG * strength) balance += groups[indices[k]] < 0 ? 1 : -1;
    if (balance < 0 && groups[strongest] >= 0) {
      groups[i] = groups[strongest];
      continue;
    }
    for (let k = indptr[i] + 1; k < indptr[i + 1]; k++)
      if (-values[k] > STRONG * strength && groups[indices[k]] < 0) groups[indices[k]] = count;
    groups[i] = count++;
  }
  return { groups, count };
}

export function oneInEachRow(cols: number, indices: Int32Array, values: Float64Array): SparseMatrix {
  return { rows: values.length, cols, indptr: new Int32Array(values.length + 1).map((_, i) => i), indices, values };
}

/** PᵀAP, for a P with one entry in each row. */
function coarsen(a: WeightedGraph, up: SparseMatrix, down: SparseMatrix): WeightedGraph {
  const [indptr, places] = [new Int32Array(down.rows + 1), new Int32Array(down.rows).fill(-1)];
  const [indices, values] = [new Int32Array(a.values.length), new Float64Array(a.values.length)];
  for (let group = 0, end = 0; group < down.rows; indptr[++group] = end) {
    indices[(places[group] = end++)] = group;
    for (let member = down.indptr[group]; member < down.indptr[group + 1]; member++) {
      const i = down.indices[member] | 0;
      for (let k = a.indptr[i]; k < a.indptr[i + 1]; k++) {
        const other = up.indices[a.indices[k]];
        if (places[other] < indptr[group]) indices[(places[other] = end++)] = other;
        values[places[other]] += up.values[i] * a.values[k] * up.values[a.indices[k]];
      }
    }
  }
  const size = indptr[down.rows];
  return { rows: down.rows, cols: down.rows, indptr, indices: indices.slice(0, size), values: values.slice(0, size) };
}

export interface Multigrid {
  readonly matrix: SparseBlock;
  /** One V-cycle: a rough inverse, which is symmetric and definite. */
  readonly precondition: Operator;
  /** Writes rough least eigenvectors, unless the graph has too many components to shrink. */
  readonly start: (into: Block) => boolean;
}

function solvedOutright(matrix: SparseBlock, order: number, width: number): Multigrid {
  const { values, vectors } = symmetricEigen(multiplySparse(matrix, identity(order)));
  // The Laplacian is singular. A shift below the wanted eigenvalues costs nothing.
  const shift = Math.max(1e-10, 0.05 * values[Math.min(order, width) - 1]);
  const inverses = values.map((value) => 1 / (Math.abs(value) + shift));
  return {
    matrix,
    precondition: (r, into) => multiply(vectors.T, scaleRows(multiply(vectors, r), inverses), { into }),
    start: (into) => into.cols <= order && Boolean(transpose(vectors.rowRange(0, into.cols), into)),
  };
}

/**
 * @param masses The squares of the Laplacian's null vector: the degrees.
 * @param width How many eigenvectors will be sought at once.
 */
export function multigrid(laplacian: WeightedGraph, masses: Float64Array, width: number): Multigrid {
  const { rows, indptr, values } = laplacian;
  const matrix = loadSparse(laplacian);
  if (rows <= Math.max(COARSEST, 4 * width)) return solvedOutright(matrix, rows, width);
  const steps = masses.map((_, i) => DAMPING / Math.max(1e-8, values[indptr[i]]));
  const jacobi = loadSparse(
    oneInEachRow(
      rows,
      new Int32Array(rows).map((_, i) => i),
      steps,
    ),
  );
  // Copies a narrow block in one call, where `assign` would take one for each row.
  const ones = { ...jacobi, values: allocate(1, rows).fill(1) };
  const { groups, count } = aggregate(laplacian);
  if (count > 0.9 * rows) return { matrix, precondition: (r, into) => into.assign(r), start: () => false };

  const totals = new Float64Array(count);
  for (let i = 0; i < rows; i++) totals[groups[i]] += masses[i];
  const spread = oneInEachRow(
    count,
    groups,
    masses.map((mass, i) => Math.sqrt(mass / totals[groups[i]])),
  );
  const gathered = transposeSparse(spread);
  const [up, down] = [loadSparse(spread), loadSparse(gathered)];
  const coarse = multigrid(coarsen(laplacian, spread, gathered), totals, width);
  const precondition: Operator = (r, into) =>
    scope(() => {
      const [rest, correction] = [allocate(rows, r.cols), allocate(count, r.cols)];
      const residual = (): Block =>
        multiplySparse(matrix, into, { into: multiplySparse(ones, r, { into: rest }), alpha: -1, beta: 1 });
      multiplySparse(jacobi, r, { into });
      coarse.precondition(multiplySparse(down, residual()), correction);
      multiplySparse(up, correction, { into, alpha: OVERCORRECTION, beta: 1 });
      multiplySparse(jacobi, residual(), { into, beta: 1 });
    });
  const start = (into: Block): boolean => {
    const rough = allocate(count, into.cols);
    if (!coarse.start(rough)) return false;
    multiplySparse(up, rough, { into });
    return true;
  };
  return { matrix, precondition, start };
}
