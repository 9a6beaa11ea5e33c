import { Block } from '../../../../bindings/block.js';
import { load, requireMemory, scope } from '../../../../bindings/workspace.js';
import { reporter, type Warning } from '../../../core/diagnostics.js';
import { count } from '../../../core/errors.js';
import { range } from '../../../core/lists.js';
import { readOptions } from '../../../core/options.js';
import { Random } from '../../../core/random.js';
import type { SparseMatrix } from '../../../core/sparse.js';
import type { TableInput } from '../../../core/variables.js';
import { type Clustering, clustering } from '../../../models/clustering/index.js';
import { componentsOf } from '../../../numerics/graph/neighbour-graph.js';
import { spectrumMemory } from '../../../numerics/graph/spectrum.js';
import { ownNeighbours } from '../../../numerics/neighbours.js';
import { type Nodes, readNodes, requireEnoughRows } from '../nodes.js';
import { disconnected, modelFields, type Partition } from '../partition.js';
import { mostInformative, selectionMemory } from '../selection.js';
import { type Bisection, splitRepeatedly } from './bisection.js';
import { hardBisection, requireHardSize } from './hard.js';
import { type MaximumVolumeOptions, maximumVolumeRules, settleMethod } from './options.js';
import { readPrecomputed } from './precomputed.js';
import { DENSE_ROWS, type Recipe, recipesFor, similarities } from './similarity.js';
import { softBisection } from './soft.js';
import type { Symmetric } from './symmetric.js';

export interface MaximumVolumeClustering extends Clustering {
  /** h for each row, from the first split. It is positive on the side that holds cluster 0. */
  readonly responses: Float64Array;
  /** The value of the first split's programme. */
  readonly objective: number;
  /** Its η. */
  readonly multiplier: number;
  readonly solver: string;
  /** What was given or chosen. */
  readonly similarity: string;
  /** The Gaussian's σ: in the data's units, or with `standardize` in the scaled ones. */
  readonly bandwidth?: number | undefined;
  readonly neighbours?: number | undefined;
}

interface Job {
  readonly caller: string;
  readonly options: MaximumVolumeOptions;
  readonly clusters: number;
  readonly hard: boolean;
  readonly random: Random;
}

interface Fit extends Partition {
  readonly first: Bisection;
  readonly recipe?: Recipe;
}

/** @param links How many a row has on average, unless all pairs are linked. */
function requireRoom({ caller, options, hard }: Job, rows: number, links: number | undefined, extra = 0): void {
  if (hard) requireHardSize(caller, rows, options);
  const decomposed = hard || options.solver === 'dense' || rows <= DENSE_ROWS;
  const squares = (decomposed ? 10 : 0) + (links === undefined ? 4 : 0);
  requireMemory(
    squares * rows ** 2 + spectrumMemory(rows, 2 * (links ?? 0), 10) + extra,
    `${caller} on ${count(rows, 'row')}`,
    "Use fewer rows, or a sparse graph with solver: 'matrix-free'",
  );
}

function partition({ caller, options, clusters, hard, random }: Job, w: Symmetric): Fit {
  const fit = splitRepeatedly(w, clusters, (part) =>
    (hard ? hardBisection : softBisection)(caller, part, options, random),
  );
  const parts = w instanceof Block ? 1 : componentsOf(w).sizes.length;
  const advice = 'Which of them were put together is arbitrary. Link more neighbours, or ask for more clusters.';
  const warnings = [...fit.warnings, ...(parts > clusters ? [disconnected(parts, clusters, advice)] : [])];
  // With two clusters a new row gets the sign of Σ W(x, xⱼ)·hⱼ.
  const vote = (node: number, cluster: number): number =>
    Number(fit.labels[node] === cluster) * Math.abs(fit.first.responses[node]);
  return { ...fit, warnings, ...(clusters === 2 && { vote }) };
}

function fitPrecomputed(job: Job, X: unknown): Fit {
  const matrix = readPrecomputed(`${job.caller}: X`, X, job.options.quadratic === 'given');
  const { rows, entries } = matrix;
  requireEnoughRows(job.caller, rows, 'row', job.clusters);
  requireRoom(job, rows, entries === undefined ? undefined : entries / rows);
  reporter(job.options)('splitting', 0, 1);
  return scope(() => partition(job, matrix.load()));
}

function zeroRowWarnings({ space, points, nodeOf }: Nodes): Warning[] {
  const node = space.unitLength
    ? range(points.rows).find((i) => points.row(i).every((entry) => entry === 0))
    : undefined;
  if (node === undefined) return [];
  const message = `Row ${String(nodeOf.indexOf(node))} (counted from 0) lies at the origin and has no direction, so its cluster is arbitrary. Leave it out, or use another similarity.`;
  return [{ code: 'zero-row', message }];
}

function fitNodes(job: Job, nodes: Nodes): Fit {
  const { points } = nodes;
  const recipes = recipesFor(nodes, job.options, job.random);
  const neighbours = Math.max(...recipes.map((recipe) => recipe.neighbours));
  requireRoom(
    job,
    points.rows,
    recipes[0].links === 'all' ? undefined : neighbours,
    selectionMemory(points.rows) + 3 * points.data.length,
  );
  return scope(() => {
    const found = ownNeighbours(load(points), neighbours);
    const fitBy = (recipe: Recipe): Fit => {
      const { w, weighting } = similarities(points, found, recipe);
      return { ...partition(job, w), weighting, recipe };
    };
    const fit = mostInformative(points, recipes, fitBy, job.random, reporter(job.options));
    return { ...fit, warnings: [...fit.warnings, ...zeroRowWarnings(nodes)] };
  });
}

export function fitMaximumVolume(caller: string, X: unknown, options: MaximumVolumeOptions): MaximumVolumeClustering {
  const { clusters = 2, similarity, standardize = options.bandwidth === undefined } = options;
  const [hard, random] = [settleMethod(caller, options) === 'hard', new Random(options.seed)];
  const job = { caller, options, clusters, hard, random };
  const nodes =
    similarity === 'precomputed'
      ? undefined
      : readNodes(caller, X, { ...options, clusters, standardize }, random, similarity === 'cosine');
  const fit = nodes ? fitNodes(job, nodes) : fitPrecomputed(job, X);
  const { fields } = modelFields('maximumVolumeClustering', nodes, fit, random);
  const { first, recipe } = fit;
  const responses = nodes ? Float64Array.from(nodes.nodeOf, (node) => first.responses[node]) : first.responses;
  const sign = responses[fields.labels.indexOf(0)] < 0 ? -1 : 1;
  return clustering({
    ...fields,
    responses: responses.map((response) => sign * response + 0),
    objective: first.objective,
    multiplier: first.multiplier,
    solver: first.solver,
    similarity: recipe?.similarity ?? 'precomputed',
    bandwidth: recipe?.width && Math.min(Number.MAX_VALUE, recipe.width / (nodes?.unit ?? 1)),
    neighbours: recipe?.width && recipe.links === 'all' ? undefined : recipe?.neighbours,
  });
}

/**
 * Splits rows into groups of any shape by the large volume principle. The similarity's scale is chosen by LSMI.
 *
 * After Niu, "Discriminative Methods with Imperfect Supervision in Machine Learning", chapter 2.
 *
 * @example
 * const { labels, responses } = maximumVolumeClustering(X);
 */
export function maximumVolumeClustering(
  X: TableInput | SparseMatrix,
  options?: MaximumVolumeOptions,
): MaximumVolumeClustering {
  const caller = 'maximumVolumeClustering';
  return fitMaximumVolume(caller, X, readOptions(caller, options, maximumVolumeRules));
}
