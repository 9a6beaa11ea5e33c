import { loadTransposed } from '../../bindings/products.js';
import { centerRows, dot } from '../../bindings/vector.js';
import { scope } from '../../bindings/workspace.js';
import { type Diagnostics, reporter, type RunOptions } from '../core/diagnostics.js';
import { MercerError } from '../core/errors.js';
import { argMin, range, sumOf } from '../core/lists.js';
import type { Matrix } from '../core/matrix.js';
import { oneOf, readOptions, type Rules, runRules, wholeNumber } from '../core/options.js';
import { Random } from '../core/random.js';
import { isSparse } from '../core/sparse.js';
import { requirePaired, type Variables } from '../core/variables.js';
import { fitLSCDA } from '../dependence/lsmi-uses/lscda.js';
import { LEAST_ROWS } from '../dependence/lsmi-uses/supervised.js';
import { fitCCA, fitKernelCCA, readViews } from '../dependence/views/cca.js';
import { pickViewRows, type View, type ViewInput } from '../dependence/views/linear-view.js';
import { fitSparseCCA } from '../dependence/views/sparse-cca.js';
import { mapView } from '../models/feature-map.js';
import type { Alignment } from '../models/mapped.js';
import { normalizeRows } from '../numerics/orthogonal.js';

export const ALIGNMENT_METHODS = ['cca', 'kernelCCA', 'sparseCCA', 'lscda'] as const;
export type AlignmentMethod = (typeof ALIGNMENT_METHODS)[number];

export interface AlignViewsOptions extends RunOptions {
  /** The dimension of the shared space. Default: 2, or less if the views are narrower. */
  readonly components?: number;
  /** Default: `'cca'`, unless `'kernelCCA'` correlates clearly better on held-out rows. Both are tuned on them. */
  readonly method?: AlignmentMethod;
}

export interface ViewAlignment {
  /** Between the two views' scores on the fitted rows, for each component. */
  readonly correlations: Float64Array;
  /** The same on a quarter of the rows that a trial fit had not seen, where there were enough. Trust these more. */
  readonly heldOutCorrelations: Float64Array | undefined;
  /** For X and for Y: rows × components. */
  readonly scores: readonly Matrix[];
  readonly model: Alignment;
  readonly method: AlignmentMethod;
  readonly diagnostics: Diagnostics;
}

export const alignViewsRules: Rules<AlignViewsOptions> = {
  components: wholeNumber(1),
  method: oneOf(ALIGNMENT_METHODS),
  ...runRules,
};

const CALLER = 'alignViews';
const LEAST_ROWS_TO_TUNE = 40;
const MOST_ROWS_TO_TUNE = 2000;

/** A trial only has to rank the candidates, for which a kernel's smoothest directions are enough. */
const TRIAL_RANK = 48;

type Fitter = (views: readonly View[], isTrial?: boolean) => Alignment;

function scoresOn(model: Alignment, views: readonly View[]): Matrix[] {
  return views.map((view, k) => mapView(CALLER, model.maps[k], view));
}

function correlationsOf(scores: readonly Matrix[]): Float64Array {
  return scope(() => {
    const [u, v] = scores.map(loadTransposed);
    [u, v].forEach(centerRows);
    [u, v].forEach(normalizeRows);
    return Float64Array.from(range(u.rows), (k) => Math.max(-1, Math.min(1, dot(u.row(k), v.row(k)))));
  });
}

/** The simplest first. */
function candidates(views: readonly View[], { method, components, seed }: AlignViewsOptions): Fitter[] {
  const widths = views.map((view) =>
    isSparse(view) ? view.cols : sumOf(view.columns.map(({ levels }) => Math.max(1, (levels?.length ?? 0) - 1))),
  );
  const linear = components ?? Math.min(2, ...widths);
  const dense = views.filter((view): view is Variables => !isSparse(view));
  if (method === 'sparseCCA') return [(rows) => fitSparseCCA(rows, { components: linear, anchors: 'subset', seed })];
  if (method === 'lscda') {
    if (dense.length < 2)
      throw new MercerError(
        'invalid-option',
        `${CALLER}: the method 'lscda' takes no sparse view. Use 'cca' or 'sparseCCA'.`,
      );
    requirePaired(CALLER, ['X', 'Y'], views, LEAST_ROWS);
    return [(rows) => fitLSCDA(CALLER, rows as Variables[], { components: linear, seed })];
  }
  const ridges = [undefined, 0.1, 1].map(
    (regularization): Fitter =>
      (rows) =>
        fitCCA(rows, { components: linear, regularization }),
  );
  const trialRank = Math.min(500, TRIAL_RANK + 2 * Math.max(linear, ...widths));
  const kernels = [0.02, 0.002].map(
    (regularization): Fitter =>
      (rows, isTrial) =>
        fitKernelCCA(rows, { components: linear, regularization, seed }, isTrial ? trialRank : undefined),
  );
  return method === 'kernelCCA' ? kernels : method === 'cca' || dense.length < 2 ? ridges : [...ridges, ...kernels];
}

/** The first candidate within a standard error of the best held-out correlation. */
function tune(
  fitters: readonly Fitter[],
  views: readonly View[],
  options: AlignViewsOptions,
): { fit: Fitter; heldOut?: Float64Array } {
  const order = new Random(options.seed).permutation(views[0].rows).slice(0, MOST_ROWS_TO_TUNE);
  if (order.length < LEAST_ROWS_TO_TUNE) return { fit: fitters[0] };
  const held = order.length >> 2;
  const [test, train] = [order.slice(0, held), order.slice(held)].map((rows) =>
    views.map((view) => pickViewRows(view, rows)),
  );
  const trials = fitters.map((fit, k) => {
    reporter(options)('trying methods', k, fitters.length);
    try {
      return correlationsOf(scoresOn(fit(train, true), test));
    } catch (error) {
      // The few rows that vary may all be held out.
      if (error instanceof MercerError && error.code === 'degenerate-data') return undefined;
      throw error;
    }
  });
  const merits = trials.map((correlations) => (correlations ? sumOf(correlations) / correlations.length : -1));
  const best = merits[argMin(merits.map((merit) => -merit))];
  const chosen = merits.findIndex((merit) => merit >= best - (1 - best ** 2) / Math.sqrt(held) - 1e-9);
  return { fit: fitters[chosen], heldOut: trials[chosen] };
}

/**
 * Finds what two views of the same rows share, and maps both into that space. A view may hold numbers and labels, or
 * be sparse.
 *
 * @example
 * const { correlations, model } = alignViews(images, captions, { components: 5 });
 */
export function alignViews(X: ViewInput, Y: ViewInput, options?: AlignViewsOptions): ViewAlignment {
  const chosen = readOptions(CALLER, options, alignViewsRules);
  const views = readViews(CALLER, X, Y);
  const { fit, heldOut } = tune(candidates(views, chosen), views, chosen);
  reporter(chosen)('fitting', 0, 1);
  const model = fit(views);
  const scores = scoresOn(model, views);
  return Object.freeze({
    correlations: correlationsOf(scores),
    heldOutCorrelations: heldOut,
    scores,
    model,
    method: model.method as AlignmentMethod,
    diagnostics: model.diagnostics,
  });
}
