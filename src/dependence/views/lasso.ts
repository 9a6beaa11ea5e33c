import { centerRows } from '../../../bindings/vector.js';
import { allocate, loadVector, scope } from '../../../bindings/workspace.js';
import { makeDiagnostics, notConverged } from '../../core/diagnostics.js';
import { MercerError } from '../../core/errors.js';
import { type NumberArray, readTable } from '../../core/input.js';
import { descendingOrder } from '../../core/lists.js';
import { requireFinite } from '../../core/matrix.js';
import { nonNegativeNumber, pickRules, readOptions, type Rules } from '../../core/options.js';
import { requirePaired } from '../../core/variables.js';
import { type Regression, regression } from '../../models/mapped.js';
import { centeredMap, linearView, readView, type ViewInput } from './linear-view.js';
import { pairSettings, type SparseCCAOptions, sparseCCARules } from './sparse-cca.js';
import { solvePair } from './sparse-pair.js';

export interface LassoOptions extends Pick<SparseCCAOptions, 'standardize' | 'tolerance' | 'maxIterations'> {
  /** Multiplies the automatic penalty. Default: 1. */
  readonly sparsity?: number;
  /** μ in ‖X·w − target‖² + μ‖w‖₁. Default: the mean of |2·Xᵀ·target| over the centred columns. */
  readonly regularization?: number;
}

export interface LassoModel extends Regression {
  /** w, on the standardised columns unless `standardize` is false or X is sparse. */
  readonly weights: Float64Array;
  /** The columns with weight, counted from 0, the heaviest first. */
  readonly selected: readonly number[];
  readonly regularization: number;
}

export const lassoRules: Rules<LassoOptions> = {
  sparsity: nonNegativeNumber,
  regularization: nonNegativeNumber,
  ...pickRules(sparseCCARules, ['standardize', 'tolerance', 'maxIterations']),
};

/**
 * Sparse CCA with a fixed target, which is the lasso. With a query's kernel values against the rows of the other view
 * as the target, `selected` predicts the columns of the query's mate.
 *
 * @example
 * const { selected } = lasso(englishWords, similarityToFrenchQuery);
 */
export function lasso(X: ViewInput, target: NumberArray, options?: LassoOptions): LassoModel {
  const chosen = readOptions('lasso', options, lassoRules);
  const [inputs, outputs] = [readView('lasso: X', X), readTable('lasso: target', target)];
  requirePaired('lasso', ['X', 'target'], [inputs, outputs], 2);
  if (outputs.cols > 1)
    throw new MercerError('invalid-input', 'lasso: target has several columns. Pass one number for each row.');
  return scope(() => {
    const view = linearView(inputs, chosen.standardize);
    const centered = loadVector(outputs.data);
    const [mean] = requireFinite('lasso', centerRows(centered));
    const { w, penalties, converged, iterations } = solvePair(
      { view, removed: allocate(1, view.rows).fill(view.rows ** -0.5), target: centered },
      pairSettings(chosen),
    );
    const map = centeredMap('lasso', view, loadVector(w));
    map.offset[0] -= mean;
    return regression({
      method: 'lasso',
      map,
      diagnostics: makeDiagnostics(
        converged,
        iterations,
        converged ? [] : [notConverged('lasso', iterations, 'Raise maxIterations, tolerance or sparsity.')],
      ),
      weights: w,
      selected: descendingOrder(w.map(Math.abs)).filter((j) => w[j] !== 0),
      regularization: requireFinite('lasso', Float64Array.from(penalties))[0],
    });
  });
}
