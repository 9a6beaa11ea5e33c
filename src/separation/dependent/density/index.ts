import { loadTransposed } from '../../../../bindings/products.js';
import { requireMemory, scope } from '../../../../bindings/workspace.js';
import { reporter } from '../../../core/diagnostics.js';
import { count, MercerError, shapeOf } from '../../../core/errors.js';
import type { MatrixInput } from '../../../core/input.js';
import { resultMatrix } from '../../../core/matrix.js';
import { oneOf, pickRules, readOptions, type Rules, wholeNumber } from '../../../core/options.js';
import { Random } from '../../../core/random.js';
import { inputsOf, type TreeDensity, treeDensityModel } from '../../../models/tree-density.js';
import { readSignals } from '../../ica.js';
import type { Pair } from '../contrasts/contrast.js';
import { fromRoots } from '../tree/forest.js';
import { fitTree, type TreeModel } from '../tree/index.js';
import { type TreeOptions, treeRules } from '../tree/options.js';
import { fitExperts } from './experts.js';

const NAME = 'treeDensity';
const FOR_SEPARATION_ONLY = ['components', 'standardize', 'smoothing'] as const;

export interface TreeDensityOptions extends Omit<TreeOptions, (typeof FOR_SEPARATION_ONLY)[number]> {
  readonly contrast?: 'kde' | 'kgv' | 'cumulant';
  /** The most Gaussians in the distribution of one source. Description length chooses how many. Default: 8. */
  readonly maxExperts?: number;
}

export const treeDensityRules: Rules<TreeDensityOptions> = {
  ...pickRules(
    treeRules,
    (Object.keys(treeRules) as (keyof TreeOptions)[]).filter(
      (name) => !FOR_SEPARATION_ONLY.some((other) => other === name),
    ),
  ),
  contrast: oneOf(['kde', 'kgv', 'cumulant']),
  maxExperts: wholeNumber(1, 64),
};

/**
 * A density of many columns from pieces of one and two dimensions. It unmixes the data as `treeComponents` does, and
 * fits a Gaussian mixture to each root of the forest and a mixture of experts to each source given its parent.
 *
 * @example
 * const model = treeDensity(X);
 * const surprise = model.logDensity(newRows);
 * const simulated = model.sample(1000, { seed: 1 });
 */
export function treeDensity(
  X: MatrixInput,
  options?: TreeDensityOptions,
): TreeDensity & Pick<TreeModel, 'edges' | 'clusters'> {
  const { maxExperts = 8, ...chosen } = readOptions(NAME, options, treeDensityRules);
  const table = readSignals(NAME, X);
  requireMemory(
    table.rows * (2 * table.cols + 12 * maxExperts),
    `${NAME} on ${shapeOf(table)}`,
    'Fit on a sample of the rows',
  );
  const { unmixing, mixing, mean, names, diagnostics, edges, clusters, transform } = fitTree(NAME, table, chosen);
  if (unmixing.rows < table.cols) {
    throw new MercerError(
      'degenerate-data',
      `${NAME}: the ${count(table.cols, 'column')} have numerical rank ${String(unmixing.rows)}, so they have no density. Leave out those that are constant or combinations of others.`,
    );
  }
  const report = reporter(chosen);
  const random = new Random(chosen.seed, 1);
  const factors = scope(() => {
    const sources = loadTransposed(transform(table));
    return fromRoots(
      sources.rows,
      edges.map(({ from, to }): Pair => [from, to]),
    ).map(({ node, parent }, done) =>
      scope(() => {
        report('fitting distributions', done, sources.rows);
        const weights = fitExperts(inputsOf(sources, parent), sources.row(node), maxExperts, random);
        return Object.freeze({ source: node, parent, weights: resultMatrix(NAME, weights) });
      }),
    );
  });
  // A density does not care whether Gaussian sources are still mixed.
  const warnings = Object.freeze(diagnostics.warnings.filter(({ code }) => code !== 'gaussian-sources'));
  return treeDensityModel({
    method: NAME,
    unmixing,
    mixing,
    mean,
    names,
    edges,
    clusters,
    factors: Object.freeze(factors),
    diagnostics: Object.freeze({ ...diagnostics, warnings }),
  });
}
