import type { Block } from '../../../bindings/block.js';
import { singularValueDecomposition } from '../../../bindings/factorizations.js';
import { multiply } from '../../../bindings/products.js';
import { allocate, clone, scope, zeros } from '../../../bindings/workspace.js';
import { reporter } from '../../core/diagnostics.js';
import type { Matrix } from '../../core/matrix.js';
import { flag, type OneOrPair, oneOrPair, readOptions, type Rules, sideOf, wholeNumber } from '../../core/options.js';
import { Random } from '../../core/random.js';
import { readPaired, type TableInput, type Variables } from '../../core/variables.js';
import { type Alignment, alignment } from '../../models/mapped.js';
import { between, spansOf } from '../../numerics/kernel/contrasts.js';
import { spectrumOf } from '../../numerics/kernel/spectrum.js';
import { bestOf } from '../../numerics/optimize/restarts.js';
import {
  followGeodesic,
  orientRows,
  orthonormalizeRows,
  projectAway,
  randomOrthogonal,
} from '../../numerics/orthogonal.js';
import { type AscentOptions, ascentRules, climb, type Landscape } from '../lsmi/ascent.js';
import { gaussianSide } from '../lsmi/model.js';
import { spreadCentres } from '../lsmi/sides.js';
import { SUBSPACE_RIDGES, subspaceBandwidths } from './lsdr.js';
import {
  ascentDiagnostics,
  axesOf,
  encodeInputs,
  LEAST_ROWS,
  linearMap,
  requireDimension,
  shuffledRows,
} from './supervised.js';

export interface LSCDAOptions extends AscentOptions {
  /** The dimension of both projections, or a pair for X and Y. Default: 1. */
  readonly components?: OneOrPair<number>;
  /** Give each numeric column unit variance. Otherwise the columns of a view share one scale. Default: true. */
  readonly standardize?: boolean;
}

export interface LSCDAModel extends Alignment {
  /** For X and for Y: components × columns, orthonormal, in the columns' own units. */
  readonly axes: readonly Matrix[];
  /** LSMI between the two projections. */
  readonly dependence: number;
}

export const lscdaRules: Rules<LSCDAOptions> = {
  components: oneOrPair(wholeNumber(1)),
  standardize: flag,
  ...ascentRules,
};

const MOST_ROWS = 2000;

/** The two projections are the diagonal blocks of one matrix. */
export function lscdaLandscape(
  views: readonly Block[],
  sizes: readonly number[],
  centres: readonly number[],
): Landscape & { partsOf: (w: Block) => Block[] } {
  const [rows, columns] = [spansOf(sizes), spansOf(views.map((view) => view.rows))];
  const partsOf = (w: Block): Block[] => [0, 1].map((k) => between(w, rows[k], columns[k]));
  return {
    partsOf,
    direction: 1,
    design: { centres, penalty: 'identity', estimate: 'plain' },
    ridges: SUBSPACE_RIDGES,
    moving: [0, 1],
    sidesAt: (w) =>
      partsOf(w).map((part, k) => gaussianSide(multiply(part, views[k]), subspaceBandwidths(Math.max(...sizes)))),
    pullBack(w, gradients) {
      const whole = zeros(w.rows, w.cols);
      partsOf(whole).forEach((into, k) => projectAway(multiply(gradients[k], views[k].T, { into }), partsOf(w)[k]));
      return whole.read();
    },
    move: (w, step) =>
      scope(() =>
        partsOf(allocate(w.rows, w.cols).write(step)).forEach((direction, k) =>
          followGeodesic(partsOf(w)[k], direction),
        ),
      ),
  };
}

/** Writes the linear canonical directions over the first rows of each part. */
function startFromCCA(parts: readonly Block[], views: readonly Block[]): void {
  scope(() => {
    const [x, y] = views.map((view) => spectrumOf(clone(view)));
    const { left, right } = singularValueDecomposition(multiply(x.basis, y.basis.T));
    [multiply(left, x.fromFeatures), multiply(right, y.fromFeatures)].forEach((directions, k) => {
      const count = Math.min(directions.rows, parts[k].rows);
      parts[k].rowRange(0, count).assign(directions.rowRange(0, count));
      orthonormalizeRows(parts[k]);
    });
  });
}

export function fitLSCDA(caller: string, tables: readonly Variables[], options: LSCDAOptions): LSCDAModel {
  const { centres = 100, restarts = 9 } = options;
  const random = new Random(options.seed);
  const order = shuffledRows(caller, tables[0], centres, random, MOST_ROWS);
  return scope(() => {
    const inputs = tables.map((table) => encodeInputs(table, order, options.standardize));
    const views = inputs.map(({ points }) => points);
    const sizes = inputs.map(({ encoding }, k) =>
      requireDimension(caller, sideOf(options.components, k) ?? 1, encoding),
    );
    const landscape = lscdaLandscape(views, sizes, spreadCentres(order.length, centres));
    const draw = (): Block => {
      const start = zeros(sizes[0] + sizes[1], views[0].rows + views[1].rows);
      for (const part of landscape.partsOf(start)) part.assign(randomOrthogonal(part.cols, random, part.rows));
      return start;
    };
    const w = draw();
    const parts = landscape.partsOf(w);
    startFromCCA(parts, views);
    const found = bestOf(w, restarts, draw, (start, run) => {
      const outcome = climb(start, landscape, options, () => reporter(options)('LSCDA', run, restarts + 1), {
        bandwidths: [1, 1],
        ridge: 0.03,
      });
      return { ...outcome, value: outcome.score };
    });
    parts.forEach(orientRows);
    return alignment({
      method: 'lscda',
      maps: parts.map((part, k) => linearMap(caller, inputs[k].encoding, part)),
      diagnostics: ascentDiagnostics('lscda', found),
      axes: parts.map((part, k) => axesOf(caller, inputs[k].encoding, part)),
      dependence: found.dependence,
    });
  });
}

/**
 * Least-squares canonical dependency analysis: linear projections of X and of Y that depend on each other most, in
 * any way. It takes the best of linear CCA's start and `restarts` (default 9) random ones, on at most 2,000 rows.
 *
 * @example
 * const model = lscda(X, Y);
 * const [u, v] = [model.transform(X, 0), model.transform(Y, 1)];
 */
export function lscda(X: TableInput, Y: TableInput, options?: LSCDAOptions): LSCDAModel {
  const chosen = readOptions('lscda', options, lscdaRules);
  return fitLSCDA('lscda', readPaired('lscda', { X, Y }, LEAST_ROWS), chosen);
}
