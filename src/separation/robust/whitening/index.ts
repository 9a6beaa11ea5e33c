import { multiply, multiplyByOwnTranspose, transpose } from '../../../../bindings/products.js';
import { clone, scope } from '../../../../bindings/workspace.js';
import { makeDiagnostics } from '../../../core/diagnostics.js';
import type { MatrixInput } from '../../../core/input.js';
import { type Matrix, requireFinite, resultMatrix } from '../../../core/matrix.js';
import { readOptions, type Rules, wholeNumber } from '../../../core/options.js';
import { type LinearSeparation, linearSeparation } from '../../../models/linear-separation.js';
import { principalAxes, rankWarnings } from '../../../numerics/whitening.js';
import { readSignals, requireComponentsFit } from '../../ica.js';
import { inDataUnits, loadFrame } from '../frame.js';
import { type BetaOptions, type BetaReport, betaRules, fitBeta, fittedMaps, requireBetaMemory } from './fit.js';

export interface BetaWhiteningOptions extends BetaOptions {
  /** How many of the strongest principal directions to keep. Default: the numerical rank. */
  readonly components?: number;
}

export interface BetaWhiteningModel extends LinearSeparation, BetaReport {
  /** The robust covariance V. */
  readonly covariance: Matrix;
}

export const betaWhiteningRules: Rules<BetaWhiteningOptions> = { components: wholeNumber(1), ...betaRules };

/**
 * β-whitening: a mean and a covariance V that ignore outliers, and a weight for each row. `unmixing` is the symmetric
 * root V^(−1/2); with fewer components than columns, its rows are V's strongest axes over their deviations.
 *
 * After Mollah, "Multivariate Analysis to Explore Latent Structure by Minimum Beta-Divergence Method", chapter 4.
 *
 * @example
 * const { mean, covariance, outliers } = betaWhitening(X);
 */
export function betaWhitening(X: MatrixInput, options?: BetaWhiteningOptions): BetaWhiteningModel {
  const name = 'betaWhitening';
  const chosen = readOptions(name, options, betaWhiteningRules);
  const table = readSignals(name, X);
  requireComponentsFit(name, chosen.components, table.cols);
  requireBetaMemory(name, table);
  return scope(() => {
    const frame = loadFrame(name, table, chosen.beta !== 0);
    const { affine, report, converged, iterations, warnings } = fitBeta(name, frame, chosen);
    const { mean, whitener, loadings } = fittedMaps(frame, affine);
    const covariance = resultMatrix(name, multiplyByOwnTranspose(inDataUnits(clone(loadings), frame.units, 1).T));
    const kept = Math.min(chosen.components ?? affine.rows, affine.rows);
    const { axes, rotation } = principalAxes(loadings, frame.units);
    const turn = kept === table.cols ? multiply(axes.T, rotation) : rotation.rowRange(0, kept);
    return linearSeparation({
      method: name,
      unmixing: resultMatrix(name, inDataUnits(multiply(turn, whitener), frame.units, -1)),
      mixing: resultMatrix(name, transpose(inDataUnits(multiply(turn, loadings), frame.units, 1))),
      mean: requireFinite(name, mean),
      names: table.names,
      diagnostics: makeDiagnostics(converged, iterations, [
        ...rankWarnings(affine.rows, table.cols, chosen.components),
        ...warnings,
      ]),
      covariance,
      ...report,
    });
  });
}
