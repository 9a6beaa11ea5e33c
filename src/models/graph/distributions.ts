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

export function settingsOf(encoding: Encoding, table: Variables, parents: readonly number[]): string[] {
  const codes = parents.map((parent) => codesOf(encoding, table, parent));
  return range(table.rows).map((i) => codes.map((column) => column[i]).join());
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
    return codesOf(encoding, table, node).map((code, i) =>
      Math.log(probabilities.get(rowOf.get(seen[i]) ?? settings.length, Math.max(0, code))),
    );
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
      scope(() => nodeLogLikelihoods(network, table, points, node)).forEach(
        (value, i) => (totals[i] += codes?.[i] === -1 ? -Math.log(network.rows + 1) : value),
      );
    });
  });
  return requireFinite('logLikelihood', totals);
}
