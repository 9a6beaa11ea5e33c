// The distribution of each node given its parents, and the likelihood of rows under all of them.

import type { Block } from '../../../bindings/block.js';
import { gatherRows } from '../../../bindings/vector.js';
import { load, scope } from '../../../bindings/workspace.js';
import { range } from '../../core/lists.js';
import { type Matrix, requireFinite } from '../../core/matrix.js';
import type { Variables } from '../../core/variables.js';
import { codesAmong, coordinateOwners, encodePoints, type Encoding } from '../../numerics/encoding.js';
import { mixturePass, type MixtureShape, withIntercept } from './mixture.js';

/** For a category whose parents are all categories. */
export interface TableDistribution {
  readonly type: 'table';
  /** The parents' level numbers, joined by commas, for each setting that was seen. */
  readonly settings: readonly string[];
  /** A row for each setting, then one for any other; a column for each level. */
  readonly probabilities: Matrix;
}

export interface MixtureDistribution extends MixtureShape {
  readonly type: 'mixture';
  readonly weights: Matrix;
}

export type LocalDistribution = TableDistribution | MixtureDistribution;

export interface Network {
  readonly encoding: Encoding;
  readonly parents: readonly (readonly number[])[];
  readonly distributions: readonly LocalDistribution[];
  /** How many rows it was fitted on. A level that was never seen counts as one in that many, plus one. */
  readonly rows: number;
}

/** The level numbers of a categorical column, −1 where the level is unknown. */
export function codesOf({ levels }: Encoding, table: Variables, column: number): Float64Array {
  return codesAmong(levels[column] ?? [], table.columns[column]);
}

/** The settings of the parents that occur, and for each row the number of its own among them. */
export function settingsOf(
  encoding: Encoding,
  table: Variables,
  parents: readonly number[],
): { settings: string[]; ofRow: Int32Array } {
  const ofRow = new Int32Array(table.rows);
  let settings = [''];
  // Renumbering after each parent keeps the numbers below the count of rows, however many settings could occur.
  parents.forEach((parent, k) => {
    const codes = codesOf(encoding, table, parent);
    const width = 1 + (encoding.levels[parent]?.length ?? 0);
    const numbers: (number | undefined)[] = [];
    const longer: string[] = [];
    for (let i = 0; i < codes.length; i++) {
      const cell = ofRow[i] * width + codes[i] + 1;
      ofRow[i] = numbers[cell] ??= longer.push(`${settings[ofRow[i]]}${k > 0 ? ',' : ''}${String(codes[i])}`) - 1;
    }
    settings = longer;
  });
  return { settings, ofRow };
}

/** The rows of `points` that encode these columns. */
export function coordinatesOf(encoding: Encoding, points: Block, columns: readonly number[]): Block {
  const owners = coordinateOwners(encoding);
  return gatherRows(
    points,
    range(owners.length).filter((k) => columns.includes(owners[k])),
  );
}

function nodeLogLikelihoods(
  { encoding, parents, distributions }: Network,
  table: Variables,
  points: Block,
  node: number,
): Float64Array {
  const distribution = distributions[node];
  if (distribution.type === 'table') {
    const { settings, probabilities } = distribution;
    const rowOf = new Map(settings.map((setting, row) => [setting, row]));
    const seen = settingsOf(encoding, table, parents[node]);
    const rows = seen.settings.map((setting) => rowOf.get(setting) ?? settings.length);
    const values = codesOf(encoding, table, node);
    for (let i = 0; i < values.length; i++)
      values[i] = Math.log(probabilities.get(rows[seen.ofRow[i]], Math.max(0, values[i])));
    return values;
  }
  const inputs = withIntercept(coordinatesOf(encoding, points, parents[node]));
  const values = mixturePass(
    load(distribution.weights),
    distribution,
    inputs,
    coordinatesOf(encoding, points, [node]),
  ).logLikelihoods.read();
  return distribution.classes > 0 ? values : values.map((value) => value + Math.log(encoding.factor[node]));
}

export function logLikelihoods(network: Network, table: Variables): Float64Array {
  const totals = new Float64Array(table.rows);
  scope(() => {
    const points = encodePoints(network.encoding, table);
    network.parents.forEach((_, node) => {
      const codes = network.encoding.levels[node] && codesOf(network.encoding, table, node);
      const values = scope(() => nodeLogLikelihoods(network, table, points, node));
      for (let i = 0; i < totals.length; i++) totals[i] += codes?.[i] === -1 ? -Math.log(network.rows + 1) : values[i];
    });
  });
  return requireFinite('logLikelihood', totals);
}
