// What the ratio estimators share: both samples as points, centres, and grids to tune over.

import type { Block } from '../../bindings/block.js';
import { readTransposed, transpose } from '../../bindings/products.js';
import { gatherColumns, shuffleRows } from '../../bindings/vector.js';
import { requireMemory, scope } from '../../bindings/workspace.js';
import type { Warning } from '../core/diagnostics.js';
import { count } from '../core/errors.js';
import { Matrix } from '../core/matrix.js';
import { either, listOf, type Rule } from '../core/options.js';
import type { Random } from '../core/random.js';
import { poolSamples } from '../core/samples.js';
import { refuseIdentifiers, type Variables } from '../core/variables.js';
import { dimensionOf, encodePoints, type Encoding, fitEncoding, type Scaling } from '../numerics/encoding.js';
import { medianDistance } from '../numerics/kernel/kernels.js';
import { eachTile } from '../numerics/tiles.js';

export interface TwoSamples {
  readonly numerator: Block;
  readonly denominator: Block;
}

export interface EncodedSamples extends TwoSamples {
  readonly encoding: Encoding;
  /** Both, side by side. */
  readonly pooled: Block;
}

/** In median distances, the widest first. */
const BANDWIDTH_SHARES = [2, 1, 1 / 2, 1 / 4, 1 / 8];

/** Encodes both samples alike. With `random`, each is shuffled, so that any stretch of it is a fair sample. */
export function encodeSamples(
  tables: readonly [Variables, Variables],
  scaling: Scaling,
  random?: Random,
): EncodedSamples {
  const all = refuseIdentifiers(poolSamples(tables));
  const encoding = fitEncoding(all, scaling);
  requireMemory(
    3 * all.rows * dimensionOf(encoding),
    `${all.argument}, with ${count(all.rows, 'row')} in both samples,`,
    'Use a sample of the rows',
  );
  const pooled = encodePoints(encoding, all);
  const [numerator, denominator] = [
    pooled.columnRange(0, tables[0].rows),
    pooled.columnRange(tables[0].rows, tables[1].rows),
  ];
  if (random)
    for (const points of [numerator, denominator])
      scope(() => transpose(shuffleRows(transpose(points), random.uniform()), points));
  return { encoding, pooled, numerator, denominator };
}

/** At most `wanted` positions spread evenly over shuffled rows, and so over the folds. */
export function spreadPositions(rows: number, wanted: number): number[] {
  const size = Math.min(rows, wanted);
  return Array.from({ length: size }, (_, l) => Math.floor(((l + 0.5) * rows) / size));
}

export function spreadColumns(points: Block, wanted: number): Block {
  return gatherColumns(points, spreadPositions(points.cols, wanted));
}

export function pointsAsRows(points: Block): Matrix {
  return new Matrix(points.cols, points.rows, readTransposed(points));
}

/** A fixed value, or candidates to choose from. */
export type Candidates = number | readonly number[];

export function candidatesRule(rule: Rule): Rule {
  return either(rule, listOf(rule));
}

/** Distinct, and the greatest first. */
export function candidatesOf(given: Candidates | undefined, otherwise: () => readonly number[]): number[] {
  return [...new Set(typeof given === 'number' ? [given] : (given ?? otherwise()))].sort((a, b) => b - a);
}

export function bandwidthGrid(given: Candidates | undefined, points: Block, random: Random): number[] {
  return candidatesOf(given, () => {
    const median = Math.min(1e307, Math.max(1e-290, medianDistance(points, random)));
    return BANDWIDTH_SHARES.map((share) => share * median);
  });
}

/** @param grid The greatest first. */
export function edgeWarning(option: string, grid: readonly number[], chosen: number): Warning[] {
  if (grid.length < 3 || (chosen !== grid[0] && chosen !== grid.at(-1))) return [];
  const [end, beyond] = chosen === grid[0] ? ['largest', 'larger'] : ['smallest', 'smaller'];
  const aside = chosen === grid[0] && option === 'bandwidth' ? ' That is usual when the samples are alike.' : '';
  return [
    {
      code: 'grid-edge',
      message: `Tuning chose the ${end} ${option} on offer, ${String(Number(chosen.toPrecision(3)))}.${aside} Pass ${beyond} candidates to look further, or one value to silence this.`,
    },
  ];
}

const ROWS_AT_A_TIME = 2 ** 15;

/** As `encodeSamples`, but row-major and outside the workspace, which then holds only a tile of the rows. */
export function encodeAsRows(tables: readonly [Variables, Variables], scaling: Scaling): Matrix[] {
  const encoding = fitEncoding(refuseIdentifiers(poolSamples(tables)), scaling);
  const dimension = dimensionOf(encoding);
  return tables.map((table) => {
    requireMemory(
      table.rows * dimension,
      `${table.argument}, with ${count(table.rows, 'row')},`,
      'Use a sample of the rows',
    );
    const encoded = new Matrix(table.rows, dimension);
    eachTile(table.rows, ROWS_AT_A_TIME, (first, rows) => {
      const columns = table.columns.map((column) => ({
        ...column,
        values: column.values.subarray(first, first + rows),
      }));
      encoded.data.set(readTransposed(encodePoints(encoding, { ...table, rows, columns })), first * dimension);
    });
    return encoded;
  });
}
