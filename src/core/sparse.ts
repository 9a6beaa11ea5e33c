import { count, describeValue, MercerError } from './errors.js';
import { checkNames, checkShape, firstNonFinite, isList, isRecord } from './input.js';

/**
 * A matrix in compressed rows, as in SciPy: row i has the entries from `indptr[i]` up to `indptr[i + 1]` of `indices`
 * (their columns) and `values`.
 */
export interface SparseMatrix {
  readonly rows: number;
  readonly cols: number;
  readonly indptr: ArrayLike<number>;
  readonly indices: ArrayLike<number>;
  readonly values: ArrayLike<number>;
  readonly names?: readonly string[] | undefined;
}

export function isSparse(input: unknown): input is SparseMatrix {
  return isRecord(input) && 'indptr' in input;
}

/** A checked copy. Entries in one place add up. */
export function readSparse(argument: string, input: SparseMatrix): SparseMatrix {
  const invalid = (problem: string): MercerError => new MercerError('invalid-input', `${argument} ${problem}`);
  const { rows, cols } = checkShape(argument, input.rows, input.cols);
  const [indptr, indices, values] = (['indptr', 'indices', 'values'] as const).map((part) => {
    if (isList(input[part]))
      return Float64Array.from(input[part], (value: unknown) => (typeof value === 'number' ? value : NaN));
    throw invalid(`has ${describeValue(input[part])} as ${part}. Pass an array.`);
  });
  const rising = indptr.every((start, i) => Number.isInteger(start) && start >= (i === 0 ? 0 : indptr[i - 1]));
  if (
    rows === 0 ||
    cols === 0 ||
    indptr.length !== rows + 1 ||
    indptr[0] !== 0 ||
    !rising ||
    indptr[rows] !== values.length ||
    indices.length !== values.length
  ) {
    throw invalid(
      `is no sparse matrix of ${count(rows, 'row')}. Make indptr rise from 0 to the length of indices and values, in rows + 1 steps.`,
    );
  }
  const rowOf = (entry: number): string => String(indptr.findIndex((start) => start > entry) - 1);
  const outside = indices.findIndex((column) => !Number.isInteger(column) || column < 0 || column >= cols);
  if (outside >= 0)
    throw invalid(`has an entry of row ${rowOf(outside)} outside its ${count(cols, 'column')}. Count columns from 0.`);
  const bad = firstNonFinite(values);
  if (bad >= 0)
    throw invalid(
      `has ${describeValue(input.values[bad])} at row ${rowOf(bad)}, column ${String(indices[bad])} (counted from 0). Use a finite number.`,
    );
  return { rows, cols, indptr, indices, values, names: checkNames(argument, input.names, cols) };
}

export function transposeSparse({ rows, cols, indptr, indices, values }: SparseMatrix): SparseMatrix {
  const starts = new Float64Array(cols + 1);
  for (let k = 0; k < indices.length; k++) starts[indices[k] + 1]++;
  for (let j = 0; j < cols; j++) starts[j + 1] += starts[j];
  const next = starts.slice();
  const [owners, moved] = [new Float64Array(values.length), new Float64Array(values.length)];
  for (let i = 0; i < rows; i++) {
    for (let k = indptr[i]; k < indptr[i + 1]; k++) {
      owners[next[indices[k]]] = i;
      moved[next[indices[k]]++] = values[k];
    }
  }
  return { rows: cols, cols: rows, indptr: starts, indices: owners, values: moved };
}

export function pickSparseRows(matrix: SparseMatrix, rows: readonly number[]): SparseMatrix {
  const indptr = [0];
  const entries = rows.flatMap((i) => {
    const length = matrix.indptr[i + 1] - matrix.indptr[i];
    indptr.push(indptr[indptr.length - 1] + length);
    return Array.from({ length }, (_, k) => matrix.indptr[i] + k);
  });
  return {
    ...matrix,
    rows: rows.length,
    indptr,
    indices: entries.map((k) => matrix.indices[k]),
    values: entries.map((k) => matrix.values[k]),
  };
}
