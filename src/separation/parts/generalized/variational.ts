// The fit with noise: its starts, its sweeps and its model.

import type { Block } from '../../../../bindings/block.js';
import { symmetricEigen } from '../../../../bindings/factorizations.js';
import { loadTransposed, multiply, multiplyByOwnTranspose, transpose } from '../../../../bindings/products.js';
import { dot, gatherRows, multiplyRows, scaleRows } from '../../../../bindings/vector.js';
import { allocate, clone, loadVector, requireMemory, scope } from '../../../../bindings/workspace.js';
import { makeDiagnostics, notConverged, reporter } from '../../../core/diagnostics.js';
import { shapeOf } from '../../../core/errors.js';
import type { MatrixInput, NumericTable } from '../../../core/input.js';
import { dominantSign, range, sumOver } from '../../../core/lists.js';
import { requireFinite, resultMatrix } from '../../../core/matrix.js';
import { Random } from '../../../core/random.js';
import { type NoisySeparation, noisySeparation } from '../../../models/noisy-separation.js';
import { loadCentered, rankZero } from '../../../numerics/centering.js';
import { factorCovariance, rankWarnings } from '../../../numerics/whitening.js';
import { readSignals, requireComponentsFit } from '../../ica.js';
import { gaussianComponents, principalRotation, warnOfGaussianBlock } from './gaussian-block.js';
import { fitNoiseless, type GeneralizedModel } from './noiseless.js';
import { degreeRange, type GeneralizedOptions, NAME } from './options.js';
import { type Parameters, priorScale, UPDATES, VariationalFit, type VariationalSettings } from './updates.js';

export interface NoisyGeneralizedModel extends NoisySeparation, Pick<GeneralizedModel, 'independent'> {
  /** The lower bound on the log-likelihood of all the rows, in the data's units. */
  readonly bound: number;
}

/** Without a floor, as a share of the mean variance, the noise of data of low rank would fall for ever. */
const LEAST_NOISE = 1e-9;
/** With a source for every column, the noise starts at this share of the least principal variance. */
const FIRST_NOISE = 0.01;

/** Centred data in which the noise is equal in all columns: (x − mean)/spread, of mean variance 1. */
interface Scaled {
  readonly data: Block;
  readonly mean: Float64Array;
  readonly spreads: Float64Array;
  readonly varying: readonly number[];
  readonly rank: number;
}

function loadScaled(table: NumericTable, standardize: boolean): Scaled {
  const centered = loadCentered(table);
  const { signals, mean, units } = centered;
  const { deviations, whitener } = factorCovariance(centered);
  if (whitener.rows === 0) throw rankZero(NAME, table);
  const own = deviations.map((deviation, j) => deviation * units[j]);
  const varying = range(table.cols).filter((j) => own[j] > 0);
  const largest = Math.max(...own);
  const common = largest * Math.sqrt(sumOver(own.length, (j) => (own[j] / largest) ** 2) / varying.length);
  const spreads = own.map((spread) => (standardize && spread > 0 ? spread : common));
  const factors = requireFinite(
    NAME,
    units.map((unit, j) => (own[j] > 0 ? unit / spreads[j] : 0)),
  );
  return { data: scaleRows(signals, factors), mean, spreads, varying, rank: whitener.rows };
}

/** EM barely rotates the mixing when the noise is low. So it starts from the noiseless fit, less the noise of probabilistic PCA. */
function noiselessStart({ data, spreads }: Scaled, fit: GeneralizedModel, settings: VariationalSettings): Parameters {
  const { degreesOfFreedom, scales, mixing } = fit;
  const [q, dropped] = [mixing.cols, mixing.rows - mixing.cols];
  const { values, vectors } = symmetricEigen(multiplyByOwnTranspose(data, { alpha: 1 / data.cols }));
  const rest =
    settings.dimension > q
      ? sumOver(dropped, (k) => values[k]) / (settings.dimension - q)
      : FIRST_NOISE * values[dropped];
  const noise = Math.max(settings.leastNoise, rest);
  const axes = vectors.rowRange(dropped, q);
  const kept = values.slice(dropped).map((value) => Math.sqrt(1 - noise / Math.max(value, 1.01 * noise)));
  const plain = multiplyRows(
    loadTransposed(mixing),
    loadVector(
      requireFinite(
        NAME,
        spreads.map((spread) => 1 / spread),
      ),
    ),
  );
  const loadings = multiply(multiply(plain, axes.T), scaleRows(clone(axes), kept));
  scaleRows(
    loadings,
    scales.map((scale, j) => scale / priorScale(degreesOfFreedom[j], settings.unitScale)),
  );
  return { loadings, noise, degreesOfFreedom };
}

function randomStart({ data }: Scaled, q: number, { bounds }: VariationalSettings, random: Random): Parameters {
  return {
    loadings: allocate(q, data.rows).fillWith(() => 0.01 * random.normal()),
    noise: 1,
    degreesOfFreedom: new Float64Array(q).fill(Math.min(bounds[1], Math.max(bounds[0], 5))),
  };
}

function sweep(
  fit: VariationalFit,
  options: GeneralizedOptions,
  random: Random,
): { converged: boolean; iterations: number } {
  const { maxIterations = 10_000, tolerance = 1e-5 } = options;
  const report = reporter(options);
  // A small random mixing sits beside a saddle, where the bound barely moves until the mixing has grown.
  let [before, size] = [-Infinity, 0];
  for (let iterations = 1; iterations <= maxIterations; iterations++) {
    for (const k of options.order === 'random' ? random.permutation(UPDATES.length) : range(UPDATES.length))
      fit[UPDATES[k]]();
    report('variational EM', iterations, maxIterations);
    const [bound, grown] = [fit.bound(), dot(fit.loadings, fit.loadings)];
    if (Math.abs(bound - before) < tolerance && grown < 1.001 * size) return { converged: true, iterations };
    [before, size] = [bound, grown];
  }
  return { converged: false, iterations: maxIterations };
}

export function fitVariational(X: MatrixInput, options: GeneralizedOptions): NoisyGeneralizedModel {
  const table = readSignals(NAME, X);
  const { rows, cols } = table;
  const { components, standardize = true, posterior = 'full' } = options;
  requireComponentsFit(NAME, components, cols);
  requireMemory(
    rows * (cols + 5 * (components ?? cols) + 2) + 24 * cols ** 2,
    `${NAME} on ${shapeOf(table)}`,
    'Fit on a sample of the rows and transform the rest',
  );
  const noiseless =
    options.initial === 'random' ? undefined : fitNoiseless(table, { ...options, maxIterations: 200, tolerance: 1e-5 });

  return scope(() => {
    const scaled = loadScaled(table, standardize);
    const { mean, spreads, varying, rank } = scaled;
    const random = new Random(options.seed, 1);
    const settings = {
      posterior,
      unitScale: options.prior === 'unit-scale',
      bounds: degreeRange(options),
      dimension: varying.length,
      leastNoise: LEAST_NOISE,
    };
    const start = noiseless
      ? noiselessStart(scaled, noiseless, settings)
      : randomStart(scaled, Math.min(components ?? rank, rank), settings, random);
    const fit = new VariationalFit(scaled.data, start, settings);
    const { converged, iterations } = sweep(fit, options, random);

    const order = range(fit.loadings.rows);
    if (!options.start) order.sort((a, b) => fit.degreesOfFreedom[a] - fit.degreesOfFreedom[b]);
    const [degreesOfFreedom, scales] = [fit.degreesOfFreedom, fit.scales].map((values) =>
      Float64Array.from(order, (j) => values[j]),
    );
    const gaussian = gaussianComponents(degreesOfFreedom, rows, options);
    const sorted = gatherRows(fit.loadings, order);
    const rotation = principalRotation(sorted, gaussian);
    const loadings = multiply(rotation, sorted);
    const signs = order.map((_, k) => (options.start ? 1 : dominantSign(loadings.view(k))));
    const noise = spreads.map((spread) => spread * Math.sqrt(fit.noise));
    requireFinite(
      NAME,
      noise.map((level) => 1 / level),
    );
    return noisySeparation({
      method: NAME,
      mixing: resultMatrix(NAME, scaleRows(transpose(scaleRows(loadings, signs)), spreads)),
      mean,
      noise,
      degreesOfFreedom,
      scales,
      // The priors are symmetric, so a source and its Student-t variable change sign together.
      rotation: resultMatrix(
        NAME,
        rotation.fillWith((i, j) => signs[i] * signs[j] * rotation.get(i, j) + 0),
      ),
      posterior,
      independent: order.length - gaussian.length,
      bound: rows * (fit.bound() - sumOver(varying.length, (k) => Math.log(spreads[varying[k]]))),
      names: table.names,
      diagnostics: makeDiagnostics(converged, iterations, [
        ...rankWarnings(rank, cols, components),
        ...(converged ? [] : [notConverged(NAME, iterations)]),
        ...warnOfGaussianBlock(gaussian),
      ]),
    });
  });
}
