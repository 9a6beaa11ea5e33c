// A symmetric matrix, dense in the workspace or sparse, and the matrices Q that are made from similarities.

import { Block } from '../../../../bindings/block.js';
import { gatherEntries } from '../../../../bindings/indexed.js';
import { multiply } from '../../../../bindings/products.js';
import { multiplySparse } from '../../../../bindings/sparse.js';
import { multiplyRows, rowSums, scale, scaleRows } from '../../../../bindings/vector.js';
import { clone, loadVector, zeros } from '../../../../bindings/workspace.js';
import { degreesOf, normalizedLaplacian, type WeightedGraph } from '../../../numerics/graph/neighbour-graph.js';
import { loadSparse } from '../../../numerics/sparse.js';
import type { MaximumVolumeOptions } from './options.js';

export type Symmetric = Block | WeightedGraph;

export function sumsOf(a: Symmetric): Float64Array {
  return a instanceof Block ? rowSums(a) : degreesOf(a);
}

export function asBlock(a: Symmetric): Block {
  if (a instanceof Block) return a;
  const block = zeros(a.rows, a.rows);
  for (let i = 0; i < a.rows; i++)
    for (let k = a.indptr[i]; k < a.indptr[i + 1]; k++) block.set(i, a.indices[k], a.values[k]);
  return block;
}

/** x ↦ A·x on columns. */
export function operatorOf(a: Symmetric): (x: Block, into?: Block) => Block {
  if (a instanceof Block) return (x, into) => multiply(a, x, { into });
  const sparse = loadSparse(a);
  return (x, into) => multiplySparse(sparse, x, { into });
}

/** The rows and columns at `members`, which ascend. */
export function restricted(a: Symmetric, members: readonly number[]): Symmetric {
  if (members.length === a.rows) return a;
  if (a instanceof Block) return gatherEntries(a, loadVector(members), loadVector(members));
  const places = new Int32Array(a.rows).fill(-1);
  members.forEach((member, place) => (places[member] = place));
  const [indptr, indices, values] = [new Int32Array(members.length + 1), a.indices.slice(), a.values.slice()];
  let end = 0;
  members.forEach((member, place) => {
    for (let k = a.indptr[member]; k < a.indptr[member + 1]; k++) {
      if (places[a.indices[k]] < 0) continue;
      indices[end] = places[a.indices[k]];
      values[end++] = a.values[k];
    }
    indptr[place + 1] = end;
  });
  return {
    rows: members.length,
    cols: members.length,
    indptr,
    indices: indices.slice(0, end),
    values: values.slice(0, end),
  };
}

/** factor·A + diag(shift), anew. */
export function shifted(a: Symmetric, factor: number, shift: (i: number) => number): Symmetric {
  if (a instanceof Block) {
    const block = scale(clone(a), factor);
    for (let i = 0; i < a.rows; i++) block.set(i, i, block.get(i, i) + shift(i));
    return block;
  }
  const values = a.values.map((value) => factor * value);
  for (let i = 0; i < a.rows; i++) values[a.indptr[i]] += shift(i);
  return { ...a, values };
}

export function softQuadratic(w: Symmetric, quadratic: Required<MaximumVolumeOptions>['quadratic']): Symmetric {
  if (quadratic === 'given') return w;
  if (quadratic === 'complement') return shifted(w, -1, () => w.rows);
  const degrees = sumsOf(w);
  if (quadratic === 'unnormalized') return shifted(w, -1, (i) => degrees[i] + 1 / w.rows);
  if (!(w instanceof Block)) return shifted(normalizedLaplacian(w, degrees), 1, () => 1 / w.rows);
  const factors = degrees.map((degree) => (degree > 0 ? 1 / Math.sqrt(degree) : 0));
  const normalized = multiplyRows(scaleRows(clone(w), factors), loadVector(factors));
  return shifted(normalized, -1, (i) => Number(degrees[i] > 0) + 1 / w.rows);
}
