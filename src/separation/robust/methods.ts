import type { MatrixInput } from '../../core/input.js';
import { robustICA } from './ica/index.js';
import { invariantCoordinates } from './invariant/index.js';
import { robustPCA, type RobustPCAOptions } from './pca.js';
import { betaWhitening } from './whitening/index.js';

/** The estimators of this folder that `separate` offers. */
export const ROBUST_METHODS = {
  robustICA,
  invariantCoordinates,
  betaWhitening,
  robustPCA: (X: MatrixInput, options: RobustPCAOptions) => robustPCA(X, { ...options, whiten: true }),
};
