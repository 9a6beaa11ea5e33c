import { requireMemory } from '../../bindings/workspace.js';
import type { Diagnostics } from '../core/diagnostics.js';
import { shapeOf } from '../core/errors.js';
import type { MatrixInput } from '../core/input.js';
import type { Matrix } from '../core/matrix.js';
import { oneOf, readOptions, type Rules } from '../core/options.js';
import { lica } from '../dependence/lsmi-uses/lica.js';
import type { LinearSeparation } from '../models/linear-separation.js';
import { adaptiveICA } from '../separation/adaptive/index.js';
import { fastICA } from '../separation/fastica/index.js';
import { type ICAOptions, icaRules, readSignals, requireComponentsFit } from '../separation/ica.js';
import { jade } from '../separation/jade.js';
import { fastKICA } from '../separation/kernel/fast-kica.js';
import { kernelICA } from '../separation/kernel/kernel-ica.js';
import { picard } from '../separation/picard.js';
import { DEPENDENT_METHODS } from '../separation/dependent/methods.js';
import { ROBUST_METHODS } from '../separation/robust/methods.js';
import { PARTS_METHODS } from '../separation/parts/methods.js';
import { sobi } from '../separation/sobi.js';

const estimators = {
  adaptiveICA,
  fastICA,
  picard,
  jade,
  sobi,
  kernelICA,
  fastKICA,
  lica,
  ...DEPENDENT_METHODS,
  ...ROBUST_METHODS,
  ...PARTS_METHODS,
} satisfies Record<string, (X: MatrixInput, options: ICAOptions) => LinearSeparation>;

export type SeparationMethod = keyof typeof estimators;

export const SEPARATION_METHODS = Object.keys(estimators) as readonly SeparationMethod[];
export const DEFAULT_SEPARATION_METHOD: SeparationMethod = 'adaptiveICA';

export interface SeparateOptions extends ICAOptions {
  /** The estimator to use. For options of its own, call it directly. Default: `'adaptiveICA'`. */
  readonly method?: SeparationMethod;
}

export interface Separation {
  /** Rows × components, each of unit variance. Unless the method says otherwise, of zero mean and the strongest first. */
  readonly sources: Matrix;
  /** Applies the same separation to new rows, and rebuilds data with some sources removed. */
  readonly model: LinearSeparation;
  /** The estimator that was used. */
  readonly method: SeparationMethod;
  readonly diagnostics: Diagnostics;
}

export const separateRules: Rules<SeparateOptions> = { method: oneOf(SEPARATION_METHODS), ...icaRules };

/**
 * Unmixes signals: given columns that are each a different blend of some independent sources, finds those sources.
 *
 * @example
 * const { sources, model } = separate(recording);
 * const withoutFirst = model.remove(recording, [0]);
 */
export function separate(X: MatrixInput, options?: SeparateOptions): Separation {
  const { method = DEFAULT_SEPARATION_METHOD, ...shared } = readOptions('separate', options, separateRules);
  const table = readSignals('separate', X);
  requireComponentsFit('separate', shared.components, table.cols);
  // The sources are made while the fit's copy of the data may still be held.
  const elements = table.rows * (table.cols + (shared.components ?? table.cols));
  requireMemory(elements, `separate on ${shapeOf(table)}`, 'Fit on a sample of the rows and transform the rest');
  const model = estimators[method](table, shared);
  return Object.freeze({ sources: model.transform(table), model, method, diagnostics: model.diagnostics });
}
