import type { Diagnostics } from '../core/diagnostics.js';
import { pickRules, readOptions, type Rules } from '../core/options.js';
import type { TableInput } from '../core/variables.js';
import { fitGraph, type KGVGraphModel, type KGVGraphOptions, kgvGraphRules } from '../dependence/graph/index.js';
import type { Edge } from '../models/graph/index.js';

export const GRAPH_METHODS = ['search', 'undirected', 'pruned', 'sample'] as const;

export type LearnGraphOptions = Pick<
  KGVGraphOptions,
  'method' | 'categorical' | 'maxParents' | 'required' | 'forbidden' | 'seed' | 'onProgress'
>;

export interface LearnedGraph {
  /** The strongest first. */
  readonly edges: readonly Edge[];
  /** Gives Markov blankets, and the likelihood of new rows. */
  readonly model: KGVGraphModel;
  readonly method: (typeof GRAPH_METHODS)[number];
  readonly diagnostics: Diagnostics;
}

export const learnGraphRules: Rules<LearnGraphOptions> = pickRules(kgvGraphRules, [
  'method',
  'categorical',
  'maxParents',
  'required',
  'forbidden',
  'seed',
  'onProgress',
]);

const RESTARTS = 100;

/**
 * What depends directly on what, in a table of numbers and labels? This is `kgvGraph` on ranks, with restarts and
 * `refineByCounts`. Arrows are not causes: those that the data cannot orient have `directed: false`.
 *
 * @example
 * for (const { from, to, strength } of learnGraph(records).edges) console.log(from, to, strength);
 */
export function learnGraph(table: TableInput, options?: LearnGraphOptions): LearnedGraph {
  const chosen = readOptions('learnGraph', options, learnGraphRules);
  const model = fitGraph('learnGraph', table, { ...chosen, ranks: true, refineByCounts: true, restarts: RESTARTS });
  return Object.freeze({
    edges: model.edges,
    model,
    method: chosen.method ?? 'search',
    diagnostics: model.diagnostics,
  });
}
