import { type Diagnostics, makeDiagnostics, reporter } from '../core/diagnostics.js';
import { oneOf, readOptions, type Rules, wholeNumber } from '../core/options.js';
import { Random } from '../core/random.js';
import type { TableInput } from '../core/variables.js';
import { clustersRule, type NodeOptions, nodeRules, readNodes } from '../learning/clustering/nodes.js';
import { modelFields } from '../learning/clustering/partition.js';
import { fitSmic } from '../learning/clustering/smic.js';
import { spectralPartition } from '../learning/clustering/spectral.js';
import { fitMaximumVolume } from '../learning/clustering/volume/index.js';
import { type Clustering, clustering } from '../models/clustering/index.js';

export const CLUSTER_METHODS = ['spectral', 'maximumVolumeClustering', 'smic'] as const;
export type ClusterMethod = (typeof CLUSTER_METHODS)[number];

export interface ClusterOptions extends NodeOptions {
  /** Default: chosen from the data, from 2 up. */
  readonly clusters?: number;
  /** Default: `'spectral'`, on a graph of shared neighbours. */
  readonly method?: ClusterMethod;
  /** How many neighbours each row is linked to. Default: for `'spectral'` 25, or fewer in a small table. */
  readonly neighbours?: number;
}

export interface Clusters {
  /** Each row's cluster. They are numbered from 0 by falling size. */
  readonly labels: number[];
  readonly clusters: number;
  /** Whether the number of clusters was chosen from the data. */
  readonly clustersChosen: boolean;
  /** The rows in each cluster. */
  readonly sizes: number[];
  /** Labels new rows. */
  readonly model: Clustering;
  readonly method: ClusterMethod;
  readonly diagnostics: Diagnostics;
}

export const clusterRules: Rules<ClusterOptions> = {
  clusters: clustersRule,
  method: oneOf(CLUSTER_METHODS),
  neighbours: wholeNumber(1),
  ...nodeRules,
};

const CALLER = 'cluster';

function fitSpectral(X: unknown, options: ClusterOptions): Clustering {
  const random = new Random(options.seed);
  const nodes = readNodes(CALLER, X, options, random);
  return clustering(
    modelFields('spectral', nodes, spectralPartition(nodes, options, random, reporter(options)), random).fields,
  );
}

const ESTIMATORS = { maximumVolumeClustering: fitMaximumVolume, smic: fitSmic };

/**
 * Finds groups of any shape among the rows of a table of numbers and categories.
 *
 * @example
 * const { labels, clusters } = cluster(X);
 */
export function cluster(X: TableInput, options?: ClusterOptions): Clusters {
  const { method = 'spectral', ...rest } = readOptions(CALLER, options, clusterRules);
  const clustersChosen = rest.clusters === undefined;
  // Every method takes its count from the spectrum of the same graph.
  const counted = clustersChosen ? fitSpectral(X, rest) : undefined;
  const model =
    method === 'spectral'
      ? (counted ?? fitSpectral(X, rest))
      : ESTIMATORS[method](CALLER, X, { ...rest, clusters: rest.clusters ?? counted?.clusters });
  const { labels, clusters, diagnostics } = model;
  const doubts =
    counted === model ? [] : (counted?.diagnostics.warnings.filter(({ code }) => code === 'unclear-count') ?? []);
  const sizes = new Array<number>(clusters).fill(0);
  for (const label of labels) sizes[label]++;
  return Object.freeze({
    labels,
    clusters,
    clustersChosen,
    sizes,
    model,
    method,
    diagnostics: makeDiagnostics(diagnostics.converged, diagnostics.iterations, [...doubts, ...diagnostics.warnings]),
  });
}
