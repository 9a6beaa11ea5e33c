// Canonical correlation of two views or more, each given by an orthonormal basis of its centred features.

import type { Block } from '../../../bindings/block.js';
import { singularValueDecomposition, solveTriangularInPlace } from '../../../bindings/factorizations.js';
import { multiply, multiplyByOwnTranspose, transpose } from '../../../bindings/products.js';
import { dot, gatherColumns, multiplyRows, scale, scaleRows, stackRows } from '../../../bindings/vector.js';
import { clone, loadVector } from '../../../bindings/workspace.js';
import { makeDiagnostics, type Warning } from '../../core/diagnostics.js';
import { count, MercerError } from '../../core/errors.js';
import { dominantSign, range, sumOver } from '../../core/lists.js';
import { requireFinite, resultMatrix } from '../../core/matrix.js';
import type { FeatureMap } from '../../models/feature-map.js';
import { type Alignment, alignment } from '../../models/mapped.js';
import { between, spansOf } from '../../numerics/kernel/contrasts.js';
import type { LowRank } from '../../numerics/kernel/low-rank.js';
import { leadingEigenpairs, spectrumOf } from '../../numerics/kernel/spectrum.js';
import { normalizeRows } from '../../numerics/orthogonal.js';
import type { KernelSide } from '../sides.js';
import { centeredMap, centerGram, type LinearView, requireGramMemory } from './linear-view.js';

export interface CanonicalModel extends Alignment {
  /** Descending. A regularization shrinks them below the correlations of the scores on the fitted rows. */
  readonly correlations: Float64Array;
}

export interface ViewBasis {
  /** Orthonormal rows of zero mean. */
  readonly basis: Block;
  /** The sum of squares of the features along each. */
  readonly values: Float64Array;
  /** The map whose scores on the fitted rows are directions·basis. */
  readonly mapFor: (directions: Block) => FeatureMap;
}

/** Through the covariance, or through the Gram matrix where that is smaller or the view is sparse. */
export function linearBasis(caller: string, view: LinearView): ViewBasis {
  if (view.points && view.features < view.rows) {
    requireFinite(caller, Float64Array.of(dot(view.points, view.points)));
    const { basis, values, fromFeatures } = spectrumOf(clone(view.points));
    return { basis, values, mapFor: (directions) => centeredMap(caller, view, multiply(directions, fromFeatures)) };
  }
  requireGramMemory(caller, view.rows, 5);
  const gram = view.gram();
  const size = sumOver(gram.rows, (i) => gram.get(i, i));
  centerGram(caller, gram);
  const { values, vectors } = leadingEigenpairs(gram, size);
  const inverse = loadVector(values.map((value) => 1 / value));
  return {
    basis: vectors,
    values,
    mapFor: (directions) =>
      centeredMap(caller, view, view.combine(multiply(multiplyRows(directions, inverse), vectors))),
  };
}

/** A new point's features are U⁻ᵀ·k(pivots, point), where U holds the factor's columns at the pivots. */
export function kernelBasis(
  caller: string,
  { encoding, points, ...kernel }: KernelSide,
  { factor, pivots }: LowRank,
): ViewBasis {
  const upper = gatherColumns(factor, pivots);
  const { basis, values, fromFeatures, means } = spectrumOf(factor);
  const mapFor = (directions: Block): FeatureMap => {
    const onFeatures = multiply(directions, fromFeatures);
    return {
      encoding,
      through: { ...kernel, landmarks: resultMatrix(caller, transpose(gatherColumns(points, pivots))) },
      weights: resultMatrix(caller, transpose(solveTriangularInPlace(upper, 'upper', transpose(onFeatures)))),
      offset: multiply(onFeatures, loadVector(means).T).read(),
    };
  };
  return { basis, values, mapFor };
}

/** The singular vectors of the cross block for two views. For more, the eigenvectors of R, scaled to correlations. */
function canonicalVectors(shrunk: readonly Block[]): { correlations: Float64Array; vectors: Block[] } {
  if (shrunk.length === 2) {
    const { values, left, right } = singularValueDecomposition(multiply(shrunk[0], shrunk[1].T));
    return { correlations: values, vectors: [left, right] };
  }
  const spans = spansOf(shrunk.map(({ rows }) => rows));
  const r = multiplyByOwnTranspose(stackRows(shrunk));
  for (const own of spans) between(r, own, own).fillWith((k, l) => Number(k === l));
  const { values, vectors } = leadingEigenpairs(r, 0);
  return {
    correlations: values.map((value) => (value - 1) / (shrunk.length - 1)),
    vectors: spans.map(({ first, size }) => vectors.columnRange(first, size)),
  };
}

/**
 * @param shrink How much of a view's direction to trust, from its sum of squares. 1 gives classical CCA.
 * @param asked The components that the user asked for. Otherwise there are `usual`, or as many as the ranks allow.
 */
export function canonicalModel(
  method: string,
  views: readonly ViewBasis[],
  shrink: (value: number, view: number) => number,
  {
    asked,
    usual = Infinity,
    warnings = [],
  }: { asked: number | undefined; usual?: number; warnings?: readonly Warning[] },
): CanonicalModel {
  const flat = views.findIndex(({ values }) => values.length === 0);
  if (flat >= 0) {
    throw new MercerError(
      'degenerate-data',
      `${method}: ${['X', 'Y'].at(flat) ?? `view ${String(flat)}`} is constant or has a single class, so nothing correlates with it. Pass rows that differ.`,
    );
  }
  const shrinkages = views.map(({ values }, view) => values.map((value) => shrink(value, view)));
  const { correlations, vectors } = canonicalVectors(
    views.map(({ basis }, view) => scaleRows(clone(basis), shrinkages[view])),
  );
  const rank = Math.min(correlations.length, ...views.map(({ values }) => values.length));
  const components = Math.min(asked ?? usual, rank);
  const directions = vectors.map((rows, view) => {
    const own = multiplyRows(clone(rows.rowRange(0, components)), loadVector(shrinkages[view]));
    normalizeRows(own);
    return scale(own, Math.sqrt(views[view].basis.cols));
  });
  // The row of X that scores furthest from 0 scores above it.
  const scores = multiply(directions[0], views[0].basis);
  const signs = range(components).map((k) => dominantSign(scores.view(k)));
  const message = `The views have rank ${String(rank)}, so there ${rank === 1 ? 'is' : 'are'} ${count(rank, 'component')}. Ask for no more to silence this.`;
  return alignment({
    method,
    maps: views.map((view, k) => view.mapFor(scaleRows(directions[k], signs))),
    diagnostics: makeDiagnostics(true, 0, [
      ...warnings,
      ...((asked ?? 0) > rank ? [{ code: 'rank-deficient', message }] : []),
    ]),
    correlations: correlations.slice(0, components).map((correlation) => Math.min(1, correlation)),
  });
}
