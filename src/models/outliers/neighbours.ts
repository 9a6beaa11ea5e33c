// Scores rows by their mean distances to the nearest of some stored rows.

import type { Block } from '../../../bindings/block.js';
import { findNeighbours, indexPoints, measureNeighbours, type PointIndex } from '../../../bindings/neighbours.js';
import { addScaled, columnSums, scaleRows } from '../../../bindings/vector.js';
import { allocate, load, loadVector, scope } from '../../../bindings/workspace.js';
import { sumOver } from '../../core/lists.js';
import type { Matrix } from '../../core/matrix.js';
import type { Variables } from '../../core/variables.js';
import { encodePoints, type Encoding } from '../../numerics/encoding.js';
import { searchableRows } from '../../numerics/neighbours.js';
import { eachTile } from '../../numerics/tiles.js';

export interface NeighbourSet {
  readonly rows: Matrix;
  /** How many neighbours are averaged. */
  readonly count: number;
  /** The scored rows are among these, so one exact match is not a neighbour. */
  readonly skipsMatch: boolean;
  readonly power: number;
}

/** The score is the product over the sets of (mean distance + floor)^power. */
export interface NeighbourScorer {
  readonly type: 'neighbours';
  /** Each encoded coordinate's factor, and then, for each category, the coordinate of a level that is not listed. */
  readonly weights: Float64Array;
  readonly sets: readonly NeighbourSet[];
  readonly floor: number;
}

const TILE = 512;

/** A table as the rows that the sets hold. */
export function weightedRows(encoding: Encoding, weights: Float64Array, table: Variables): Block {
  const encoded = encodePoints(encoding, table);
  if (weights.length === encoded.rows) return searchableRows(scaleRows(encoded, weights));
  const points = allocate(weights.length, table.rows).fill(1);
  points.rowRange(0, encoded.rows).assign(encoded);
  let [next, unlisted] = [0, encoded.rows];
  for (const levels of encoding.levels) {
    if (levels) addScaled(points.row(unlisted++), -1, columnSums(encoded.rowRange(next, levels.length)));
    next += levels?.length ?? 1;
  }
  return searchableRows(scaleRows(points, weights));
}

/** Models never change, so each set is indexed once. */
const indexed = new WeakMap<Matrix, Omit<PointIndex, 'bits'> & { readonly bits: Float64Array }>();

function indexOf(rows: Matrix): PointIndex {
  const known =
    indexed.get(rows) ??
    scope(() => {
      const index = indexPoints(load(rows));
      return { ...index, bits: index.bits.read() };
    });
  indexed.set(rows, known);
  return { ...known, bits: loadVector(known.bits) };
}

/** Loads just the rows that were found, and renumbers them. For a few queries that is far less than all. */
function loadFound({ data, cols }: Matrix, found: Block): Block {
  const numbers = found.read();
  const rows = allocate(numbers.length, cols);
  numbers.forEach((number, k) => rows.row(k).write(data, number * cols));
  found.fillWith((i, k) => i * found.cols + k);
  return rows;
}

/** Exact, so that a row gets the same score alone as in any company. */
export function meanDistances({ rows, count, skipsMatch }: NeighbourSet, queries: Block): Float64Array {
  const means = new Float64Array(queries.rows);
  const wanted = Math.min(rows.rows, count + Number(skipsMatch));
  scope(() => {
    const index = indexOf(rows);
    const all = 8 * queries.rows * wanted > rows.rows ? load(rows) : undefined;
    eachTile(queries.rows, TILE, (first, size) => {
      const own = queries.rowRange(first, size);
      const found = findNeighbours(index, own, wanted, Infinity);
      const distances = measureNeighbours(all ?? loadFound(rows, found), own, found).read();
      for (let i = 0; i < size; i++) {
        const skipped = Number(wanted > count && distances[i * wanted] === 0);
        means[first + i] = sumOver(count, (k) => distances[i * wanted + skipped + k]) / count;
      }
    });
  });
  return means;
}

/** @param distances The mean distances of the same rows to each set. */
export function combineDistances({ sets, floor }: NeighbourScorer, distances: readonly Float64Array[]): Float64Array {
  return distances[0].map((_, i) =>
    Math.min(
      Number.MAX_VALUE,
      sets.reduce((product, { power }, s) => product * (distances[s][i] + floor) ** power, 1),
    ),
  );
}

export function neighbourScores(encoding: Encoding, scorer: NeighbourScorer, table: Variables): Float64Array {
  return scope(() => {
    const queries = weightedRows(encoding, scorer.weights, table);
    return combineDistances(
      scorer,
      scorer.sets.map((set) => meanDistances(set, queries)),
    );
  });
}
