import { loadTransposed } from '../../bindings/products.js';
import { centerRows, normalizeMagnitude, scale } from '../../bindings/vector.js';
import { allocate, requireMemory, scope } from '../../bindings/workspace.js';
import { count, MercerError } from '../core/errors.js';
import { type MatrixInput, readTable } from '../core/input.js';
import { range } from '../core/lists.js';
import { type Matrix, resultMatrix } from '../core/matrix.js';
import { matrixRule, readOptions, type Rules, wholeNumber } from '../core/options.js';
import { readForModel } from '../models/columns.js';
import { neighboursAmong, ownNeighbours, searchableRows } from '../numerics/neighbours.js';

export interface NearestNeighboursOptions {
  /** How many for each query. Default: 10, or all if there are fewer. */
  readonly count?: number;
  /** The rows whose neighbours are wanted. Default: the rows of X, none being its own neighbour. */
  readonly queries?: MatrixInput;
  /**
   * About how many rows a query may look at. Up to this many rows the search is exact, and in few dimensions far
   * beyond; otherwise some neighbours are replaced by slightly farther rows. Default: 6000.
   */
  readonly effort?: number;
}

export interface NearestNeighbours {
  /** For each query, rows of X, the nearest first. */
  readonly indices: number[][];
  /** Queries × count, Euclidean. */
  readonly distances: Matrix;
}

export const nearestNeighboursRules: Rules<NearestNeighboursOptions> = {
  count: wholeNumber(1),
  queries: matrixRule,
  effort: wholeNumber(1),
};

const CALLER = 'nearestNeighbours';

/**
 * The rows of X that are nearest to each row, in time near linear in the rows. Candidates are ranked in f32, so rows
 * that differ by less than 1e-7 of the data's range count as tied.
 *
 * @example
 * const { indices, distances } = nearestNeighbours(X, { count: 5 });
 */
export function nearestNeighbours(X: MatrixInput, options?: NearestNeighboursOptions): NearestNeighbours {
  const chosen = readOptions(CALLER, options, nearestNeighboursRules);
  const table = readTable(`${CALLER}: X`, X);
  const queries = chosen.queries && readForModel(`${CALLER}: queries`, chosen.queries, table.cols, table.names);
  const available = table.rows - Number(queries === undefined);
  const { count: wanted = Math.max(1, Math.min(10, available)), effort } = chosen;
  if (wanted > available)
    throw new MercerError(
      'invalid-input',
      `${CALLER}: X has ${count(table.rows, 'row')}, too few for ${count(wanted, 'neighbour')}. Pass more rows or a lower count.`,
    );
  const extra = queries?.rows ?? 0;
  requireMemory(
    4 * (table.rows + extra) * table.cols + 4 * (queries ?? table).rows * wanted,
    `${CALLER} on ${count(table.rows, 'row')}`,
    'Ask for fewer neighbours, or pass the queries in several calls',
  );
  return scope(() => {
    const points = allocate(table.cols, table.rows + extra);
    scope(() => {
      points.columnRange(0, table.rows).assign(loadTransposed(table));
      if (queries) points.columnRange(table.rows, extra).assign(loadTransposed(queries));
    });
    const outer = normalizeMagnitude(points);
    centerRows(points);
    const inner = normalizeMagnitude(points);
    const rows = searchableRows(points);
    const { indices, distances } = queries
      ? neighboursAmong(rows.rowRange(0, table.rows), rows.rowRange(table.rows, extra), wanted, effort)
      : ownNeighbours(rows, wanted, effort);
    return {
      indices: range(indices.rows).map((i) => Array.from(indices.view(i))),
      distances: resultMatrix(CALLER, scale(scale(distances, inner), outer)),
    };
  });
}
