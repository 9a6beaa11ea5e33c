// Whitening: the linear map that gives data the identity as covariance (divisor n), within their numerical rank.

import type { Block } from '../../bindings/block.js';
import { factorLQ, singularValueDecomposition, symmetricEigen } from '../../bindings/factorizations.js';
import { multiply, multiplyByOwnTranspose, multiplyInPlace, transpose } from '../../bindings/products.js';
import { gatherColumns, gatherRows, scaleRows } from '../../bindings/vector.js';
import { allocate, clone } from '../../bindings/workspace.js';
import type { Warning } from '../core/diagnostics.js';
import { count } from '../core/errors.js';
import { range, sumOver } from '../core/lists.js';
import type { Random } from '../core/random.js';
import type { Centered } from './centering.js';
import { orientRows } from './orthogonal.js';

/** An eigenvalue of the correlation matrix below this share of the largest is rounding, not signal. */
const RANK_TOLERANCE = 1e-12;
/** Beyond this ratio of eigenvalues, one pass leaves the covariance further than about 1e-11 from the identity. */
const REFINEMENT_CONDITION = 1e5;

/** Maps between centred signals and white coordinates. Both matrices are components × channels. */
export interface WhiteningMaps {
  /** white = whitener·signals. */
  readonly whitener: Block;
  /** signals ≈ loadingsᵀ·white. */
  readonly loadings: Block;
}

export interface CovarianceFactors extends WhiteningMaps {
  /** The standard deviation of each signal. */
  readonly deviations: Float64Array;
  readonly condition: number;
}

/**
 * Factors the covariance through the correlation matrix, so that the rank does not depend on the columns' units.
 * There are as many components as the numerical rank, which may be 0.
 */
export function factorCovariance({ signals, mean, units }: Centered): CovarianceFactors {
  const channels = signals.rows;
  const correlation = multiplyByOwnTranspose(signals, { alpha: 1 / signals.cols });
  const deviations = Float64Array.from(range(channels), (j) => Math.sqrt(correlation.get(j, j)));
  const inverse = deviations.map((deviation) => (deviation > 0 ? 1 / deviation : 0));
  correlation.fillWith((i, j) => correlation.get(i, j) * inverse[i] * inverse[j]);
  const { values, vectors } = symmetricEigen(correlation);

  // Values far from 0 were rounded coarsely when they were stored, and that noise is no extra dimension.
  const grain = inverse.map((factor, j) => Number.EPSILON * Math.abs(mean[j] / units[j]) * factor);
  const noise = (k: number): number => sumOver(channels, (j) => (vectors.get(k, j) * grain[j]) ** 2);
  const largest = values[channels - 1];
  const kept = range(channels)
    .reverse()
    .filter((k) => values[k] > RANK_TOLERANCE * largest + noise(k));

  const directions = gatherRows(vectors, kept);
  orientRows(directions);
  const roots = kept.map((k) => Math.sqrt(values[k]));
  return {
    whitener: allocate(kept.length, channels).fillWith((k, j) => (directions.get(k, j) * inverse[j]) / roots[k]),
    loadings: allocate(kept.length, channels).fillWith((k, j) => directions.get(k, j) * deviations[j] * roots[k]),
    deviations,
    condition: (roots[0] / roots[roots.length - 1]) ** 2,
  };
}

/**
 * The principal axes in the data's own units, in rows, with the standard deviation along each. `rotation` takes
 * white coordinates to those axes.
 */
export function principalAxes(
  loadings: Block,
  units: Float64Array,
): { axes: Block; deviations: Float64Array; rotation: Block } {
  // The SVD keeps small singular values accurate when the large columns come first.
  const order = range(loadings.cols).sort((a, b) => units[b] - units[a]);
  const sorted = allocate(loadings.cols, loadings.rows).fillWith((j, k) => loadings.get(k, order[j]) * units[order[j]]);
  const { left, values, right } = singularValueDecomposition(sorted);
  const position = range(order.length).sort((a, b) => order[a] - order[b]);
  const axes = gatherColumns(left, position);
  return { axes, deviations: values, rotation: scaleRows(right, orientRows(axes)) };
}

function rotateMaps(rotation: Block, { whitener, loadings }: WhiteningMaps): WhiteningMaps {
  return { whitener: multiply(rotation, whitener), loadings: multiply(rotation, loadings) };
}

/** The symmetric roots C^(−1/2) and C^(1/2) of the covariance of signals that are nearly white already. */
function nearlyWhiteMaps(signals: Block): (WhiteningMaps & { condition: number }) | undefined {
  const { values, vectors } = symmetricEigen(multiplyByOwnTranspose(signals, { alpha: 1 / signals.cols }));
  const condition = values[values.length - 1] / values[0];
  if (!(values[0] > 0 && condition < 1 / RANK_TOLERANCE)) return undefined;
  const power = (exponent: number): Block =>
    multiply(
      vectors.T,
      scaleRows(
        clone(vectors),
        values.map((value) => value ** exponent),
      ),
    );
  return { whitener: power(-0.5), loadings: power(0.5), condition };
}

export interface Whitened extends WhiteningMaps {
  /** Components × samples, with the identity as covariance. */
  readonly white: Block;
}

/**
 * Whitens the signals in place, keeping the `components` ≤ rank strongest directions: those of the standardised
 * columns, or those of the columns as they are.
 */
export function whiten(
  centered: Centered,
  factors: CovarianceFactors,
  components: number,
  standardize: boolean,
): Whitened {
  const strongest =
    standardize || components === factors.whitener.rows
      ? { whitener: factors.whitener.rowRange(0, components), loadings: factors.loadings.rowRange(0, components) }
      : rotateMaps(principalAxes(factors.loadings, centered.units).rotation.rowRange(0, components), factors);
  // Any rotation of a whitener is one too. The triangular one is cheapest, and unique even where eigenvalues tie.
  const { lower, orthonormal } = factorLQ(transpose(strongest.whitener));
  const maps = { whitener: transpose(lower), loadings: multiply(orthonormal, strongest.loadings) };
  const white = multiplyInPlace(maps.whitener, centered.signals, 'upper');
  const refinement = factors.condition > REFINEMENT_CONDITION ? nearlyWhiteMaps(white) : undefined;
  if (refinement === undefined) return { white, ...maps };
  return {
    white: multiplyInPlace(refinement.whitener, white),
    whitener: multiply(refinement.whitener, maps.whitener),
    loadings: multiply(refinement.loadings, maps.loadings),
  };
}

/**
 * A seeded sample of white signals, whitened afresh so that a solver may treat it as data of its own. Gives
 * nothing if the sample misses most of some direction, as it can when a source is a few rare spikes.
 */
export function whitenedSample(white: Block, size: number, random: Random): Whitened | undefined {
  const sample = gatherColumns(white, random.spreadSample(white.cols, size));
  const maps = nearlyWhiteMaps(sample);
  if (maps === undefined || maps.condition > 100) return undefined;
  return { white: multiplyInPlace(maps.whitener, sample), ...maps };
}

/** Says so when the rank leaves fewer components than were asked for, or than there are columns. */
export function rankWarnings(rank: number, columns: number, asked: number | undefined): Warning[] {
  if (rank >= (asked ?? columns)) return [];
  const message =
    `The ${count(columns, 'column')} have numerical rank ${String(rank)}, so there ${rank === 1 ? 'is' : 'are'} ${count(rank, 'component')}. ` +
    `A column may be constant or a combination of others. Ask for ${count(rank, 'component')} or fewer to silence this.`;
  return [{ code: 'rank-deficient', message }];
}
