import type { SparseBlock } from '../../bindings/solvers.js';
import { loadVector } from '../../bindings/workspace.js';
import type { SparseMatrix } from '../core/sparse.js';

export function loadSparse({ indptr, indices, values }: SparseMatrix): SparseBlock {
  return { starts: loadVector(indptr), columns: loadVector(indices), values: loadVector(values) };
}
