import { clamp } from '../../../../bindings/entrywise.js';
import { singularValueDecomposition } from '../../../../bindings/factorizations.js';
import { multiply } from '../../../../bindings/products.js';
import { normalizeMagnitude, scale, scaleRows } from '../../../../bindings/vector.js';
import { allocate, load, requireMemory, scope } from '../../../../bindings/workspace.js';
import { shapeOf } from '../../../core/errors.js';
import { type MatrixInput, readTable } from '../../../core/input.js';
import { type Matrix, resultMatrix } from '../../../core/matrix.js';
import { readOptions, type Rules, wholeNumber } from '../../../core/options.js';
import { refuseNegative } from '../../../models/factorization/observations.js';
import { requireRank } from './options.js';

export interface ClippedSVDOptions {
  /** The highest rank that the approximation may have. */
  readonly components: number;
}

export interface ClippedSVD {
  /** Of the shape of X, with no negative entry. */
  readonly approximation: Matrix;
  readonly rank: number;
}

export const clippedSVDRules: Rules<ClippedSVDOptions> = { components: wholeNumber(1) };

const NAME = 'clippedSVD';
const RANK_TOLERANCE = 1e-10;

/**
 * Yuan's baseline for NMF, which has no factors. Each truncated SVD of up to `components` terms is clipped at 0, which
 * can raise its rank. The result is the one of the highest rank that is within `components`. It takes an SVD for each.
 *
 * @example
 * const { approximation } = clippedSVD(images, { components: 10 });
 */
export function clippedSVD(X: MatrixInput, options: ClippedSVDOptions): ClippedSVD {
  const { components } = readOptions(NAME, options, clippedSVDRules);
  const table = readTable(`${NAME}: X`, X);
  const most = requireRank(NAME, 'components', components, table);
  requireMemory(10 * table.data.length, `${NAME} on ${shapeOf(table)}`, "Use 'nmf'");
  return scope(() => {
    const x = load(table);
    refuseNegative(`${NAME}: X`, { values: table }, x);
    const unit = normalizeMagnitude(x);
    const { left, values, right } = singularValueDecomposition(x);
    scaleRows(right, values);
    const [best, clipped] = [x.fill(0), allocate(x.rows, x.cols)];
    let rank = 0;
    for (let k = 1; k <= most; k++) {
      clamp(multiply(left.rowRange(0, k).T, right.rowRange(0, k), { into: clipped }), 0);
      const found = scope(
        () => singularValueDecomposition(clipped).values.filter((value) => value > RANK_TOLERANCE * values[0]).length,
      );
      if (found > most || found < rank) continue;
      rank = found;
      best.assign(clipped);
    }
    return Object.freeze({ approximation: resultMatrix(NAME, scale(best, unit)), rank });
  });
}
