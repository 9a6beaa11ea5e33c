import type { MatrixInput } from '../../../core/input.js';
import { readOptions } from '../../../core/options.js';
import { fitNoiseless, type GeneralizedModel } from './noiseless.js';
import { type GeneralizedOptions, generalizedRules, NAME, requireConsistent } from './options.js';
import { fitVariational, type NoisyGeneralizedModel } from './variational.js';

/**
 * Separates heavy-tailed sources and counts them, by fitting a Student-t density to each component. Components come
 * by rising degrees of freedom, and those that turn out Gaussian are given as principal components.
 *
 * The noiseless fit stops when no entry of the gradient is above `tolerance` (default 1e-6), or after `maxIterations`
 * (default 2000). The variational one stops when a sweep raises the bound by less than `tolerance` for each row
 * (default 1e-5), or after `maxIterations` (default 10,000).
 *
 * After Lawrence and Tipping, "Generalised Component Analysis".
 *
 * @example
 * const { independent, degreesOfFreedom } = generalizedComponents(recording);
 */
export function generalizedComponents(
  X: MatrixInput,
  options: GeneralizedOptions & { readonly method: 'variational' },
): NoisyGeneralizedModel;
export function generalizedComponents(
  X: MatrixInput,
  options?: GeneralizedOptions & { readonly method?: 'noiseless' },
): GeneralizedModel;
export function generalizedComponents(
  X: MatrixInput,
  options?: GeneralizedOptions,
): GeneralizedModel | NoisyGeneralizedModel;
export function generalizedComponents(
  X: MatrixInput,
  options?: GeneralizedOptions,
): GeneralizedModel | NoisyGeneralizedModel {
  const chosen = readOptions(NAME, options, generalizedRules);
  requireConsistent(chosen);
  return (chosen.method === 'variational' ? fitVariational : fitNoiseless)(X, chosen);
}
