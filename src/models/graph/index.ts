import type { Diagnostics } from '../../core/diagnostics.js';
import { describeValue, MercerError, quote } from '../../core/errors.js';
import { nearest } from '../../core/options.js';
import type { TableInput } from '../../core/variables.js';
import { readVariablesFor } from '../feature-map.js';
import { frozenModel } from '../frozen.js';
import { logLikelihoods, type Network } from './distributions.js';

/** A column: its name if the table had names, and otherwise its number from 0. */
export type ColumnId = string | number;

export interface Edge {
  readonly from: ColumnId;
  readonly to: ColumnId;
  /** The information between the two, in nats, given the other parents of `to`; in an undirected graph, given all else. */
  readonly strength: number;
  /** False if the data fit the opposite arrow just as well. Even a true one need not be a cause. */
  readonly directed: boolean;
}

export interface GraphFields {
  readonly method: string;
  readonly nodes: readonly ColumnId[];
  /** The strongest first. */
  readonly edges: readonly Edge[];
  /** Whether the edges are those of an undirected graph, in which a node's neighbours are its Markov blanket. */
  readonly undirected: boolean;
  /** Each node's distribution given its parents, if they were fitted. */
  readonly network?: Network | undefined;
  readonly diagnostics: Diagnostics;
}

/** A fitted, immutable graph of which columns depend directly on which. */
export interface Graph extends GraphFields {
  readonly kind: 'graph';
  /** The columns that together tell all that the table can about this one. */
  readonly markovBlanket: (column: ColumnId) => ColumnId[];
  /** The log density of each row, in the columns' own units. */
  readonly logLikelihood: (table: TableInput) => Float64Array;
}

/** The number of a column that is given by name or by number. */
export function columnIndex(
  argument: string,
  nodes: readonly ColumnId[],
  column: unknown,
  code: 'invalid-input' | 'invalid-option',
): number {
  const index = typeof column === 'number' ? column : nodes.indexOf(column as ColumnId);
  if (Number.isInteger(index) && index >= 0 && index < nodes.length) return index;
  const names = nodes.filter((node) => typeof node === 'string');
  const cure =
    typeof column === 'string' && names.length > 0
      ? `Did you mean ${quote(nearest(column, names))}?`
      : `Use a number from 0 to ${String(nodes.length - 1)}.`;
  throw new MercerError(code, `${argument} names ${describeValue(column)}, which is no column. ${cure}`);
}

function markovBlanket({ nodes, edges, undirected }: GraphFields, column: ColumnId): ColumnId[] {
  const node = nodes[columnIndex('markovBlanket: column', nodes, column, 'invalid-input')];
  const children = edges.filter(({ from }) => from === node).map(({ to }) => to);
  const parents = edges
    .filter(({ to }) => to === node || (!undirected && children.includes(to)))
    .map(({ from }) => from);
  return nodes.filter((other) => other !== node && (children.includes(other) || parents.includes(other)));
}

function logLikelihood({ network }: GraphFields, table: TableInput): Float64Array {
  if (network) return logLikelihoods(network, readVariablesFor('logLikelihood: table', table, network.encoding));
  throw new MercerError(
    'invalid-model',
    'logLikelihood: this graph has no distributions. Fit a directed one, without distributions: false.',
  );
}

export function graph<Fields extends GraphFields>(fields: Fields): Graph & Fields {
  return frozenModel(
    { kind: 'graph' as const, ...fields },
    {
      markovBlanket: (column: ColumnId) => markovBlanket(fields, column),
      logLikelihood: (table: TableInput) => logLikelihood(fields, table),
    },
  );
}
