// What the search for a tree needs from a measure of dependence. Section numbers in this folder and in `tree` are
// those of Bach and Jordan, "Beyond Independent Components: Trees and Clusters".

import type { Block } from '../../../../bindings/block.js';
import { sumOver } from '../../../core/lists.js';

export type Pair = readonly [number, number];

/** A source is a row of unit length times the white signals. It is good within the scope in which it was made. */
export interface TreeContrast<Source = unknown> {
  /** Whether the base term b has −log|det V| in it, which the caller then adds. */
  readonly hasDeterminant: boolean;
  /** The information below which an edge may be chance. */
  readonly chance: number;
  source(row: Block): Source;
  information(a: Source, b: Source): number;
  /** The base term of some fixed sources together with any others. What the fixed ones need is done once. */
  baseWith(fixed: readonly Source[]): { plus(others: readonly Source[]): number };
  /** The derivative of b − Σ_edges I by each source's row. Its part along that row means nothing. */
  gradient(sources: readonly Source[], edges: readonly Pair[]): Block;
}

/** The parts of a contrast in which b = Σ H_u − log|det V| and I_uv = H_u + H_v − H_uv. */
export function fromEntropies<Source extends { readonly entropy: number }>(
  jointEntropy: (a: Source, b: Source) => number,
): Pick<TreeContrast<Source>, 'hasDeterminant' | 'information' | 'baseWith'> {
  const total = (sources: readonly Source[]): number => sumOver(sources.length, (u) => sources[u].entropy);
  return {
    hasDeterminant: true,
    information: (a, b) => a.entropy + b.entropy - jointEntropy(a, b),
    baseWith: (fixed) => ({ plus: (others) => total(fixed) + total(others) }),
  };
}

/** How often H_u counts in b − Σ_edges I. */
export function entropyWeight(u: number, edges: readonly Pair[]): number {
  return 1 - edges.filter((edge) => edge.includes(u)).length;
}

/** The price of an edge in the manner of the Bayesian information criterion. */
export function priceOf(parameters: number, samples: number): number {
  return (parameters * Math.log(samples)) / (2 * samples);
}
