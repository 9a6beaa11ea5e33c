// Finds regimes one after another (sections 5.4.2 and 6.3 of Mollah's thesis). Each fit sees all the rows, and starts
// from one that the earlier fits gave little weight.

import type { Block } from '../../../../bindings/block.js';
import { clamp } from '../../../../bindings/entrywise.js';
import { entryOfRank } from '../../../../bindings/ranks.js';
import { countAtLeast, extremes, gatherColumns, softmaxColumns, stackRows } from '../../../../bindings/vector.js';
import { allocate, clone, scope } from '../../../../bindings/workspace.js';
import { reporter, type RunOptions } from '../../../core/diagnostics.js';
import { MercerError } from '../../../core/errors.js';
import { sumOf } from '../../../core/lists.js';
import { positiveNumber, type Rules, runRules, wholeNumber } from '../../../core/options.js';
import type { Random } from '../../../core/random.js';
import { logWeights, type Weighting } from '../../../models/local/weighting.js';
import { positionsAtLeast } from '../frame.js';

/** A first fit that covers less began at an outlier, and one that covers more may lie across several regimes. */
const PLAUSIBLE_FIRST = [0.1, 0.8];
const RESTARTS = 5;
const FRUITLESS_FITS = 3;
const LEAST_NEW_SHARE = 0.02;
const MOST_REGIMES = 50;

export interface ExtractionOptions extends RunOptions {
  /** The most regimes to look for. Default: 50. */
  readonly maxRegimes?: number;
  /** The search ends once the regimes cover more than this share of the rows. Lower it for many outliers. Default: 0.9. */
  readonly coverage?: number;
  /** A regime's members have at least this share of its greatest weight. Default: 0.02; in `localICA`, down to 0.001 as the columns rise from 2 to 6. */
  readonly memberWeight?: number;
  /** A fit starts from the row at this quantile of the weight so far. It should exceed the share of outliers. Default: 0.05. */
  readonly startQuantile?: number;
  /** The unit of length is the typical radius that holds this share of the rows. Lower it for small regimes. Default: 0.1. */
  readonly neighbourShare?: number;
  /** The folds, where a setting is chosen by cross-validation. Default: 10. */
  readonly folds?: number;
  /** The cap on the iterations of one fit. Default: 200. */
  readonly maxIterations?: number;
  /** One fit stops once its change, or its gradient, is below this. Default: 1e-6 in `localPCA` and 1e-5 in `localICA`. */
  readonly tolerance?: number;
}

export const extractionRules: Rules<ExtractionOptions> = {
  maxRegimes: wholeNumber(1, 1000),
  coverage: positiveNumber(1),
  memberWeight: positiveNumber(0.5),
  startQuantile: positiveNumber(0.5),
  neighbourShare: positiveNumber(1),
  folds: wholeNumber(2, 1000),
  maxIterations: wholeNumber(1),
  tolerance: positiveNumber(),
  ...runRules,
};

export interface LocalFit {
  readonly weighting: Weighting;
  readonly converged: boolean;
  readonly iterations: number;
}

export interface LocalFitter<Fit extends LocalFit> {
  /** Gives nothing if the fit collapsed. */
  readonly fitFrom: (points: Block, anchor: Float64Array) => Fit | undefined;
  /** Finishes on all the rows a fit that was made on a sample. */
  readonly refine: (points: Block, fit: Fit) => Fit | undefined;
}

export interface Membership {
  readonly threshold: number;
  readonly members: readonly number[];
}

/** Why the search ended. */
export type Ending = 'covered' | 'max-regimes' | 'nothing-new';

export interface Extraction<Fit> {
  readonly found: readonly (Membership & { readonly fit: Fit })[];
  /** The termination index after each regime: the share of rows whose total weight reaches the total threshold. */
  readonly coverage: readonly number[];
  readonly ending: Ending;
}

export function membershipOf(logs: Block, memberWeight: number): Membership {
  const { least, greatest } = extremes(logs);
  const threshold = Math.max(1e-300, (1 - memberWeight) * Math.exp(least) + memberWeight * Math.exp(greatest));
  // With equal weights everywhere, rounding must not put the threshold above them.
  return {
    threshold: Math.min(threshold, Math.exp(greatest)),
    members: positionsAtLeast(logs, Math.min(Math.log(threshold), greatest)),
  };
}

export function columnOf(points: Block, t: number): Float64Array {
  return points.columnRange(t, 1).read();
}

/** The state of a search: the regimes so far, and the log of each row's total weight under them. */
class Search<Fit extends LocalFit> {
  readonly found: (Membership & { fit: Fit })[] = [];
  readonly coverage: number[] = [];
  private readonly points: Block;
  private readonly memberWeight: number;
  private readonly logTotals: Block;
  /** The first regime that each row joined, or −1. */
  private readonly owners: Int32Array;

  constructor(points: Block, memberWeight: number) {
    this.points = points;
    this.memberWeight = memberWeight;
    this.logTotals = allocate(1, points.cols).fill(-1e300);
    this.owners = new Int32Array(points.cols).fill(-1);
  }

  membership(fit: Fit): Membership {
    return scope(() => membershipOf(logWeights(fit.weighting, this.points), this.memberWeight));
  }

  /** It brings enough rows of its own, and does not swallow an earlier regime. */
  isNew(fit: Fit): boolean {
    const taken = new Int32Array(this.found.length + 1);
    for (const t of this.membership(fit).members) taken[this.owners[t] + 1]++;
    const enough = Math.max(this.points.rows + 1, LEAST_NEW_SHARE * this.points.cols);
    return taken[0] >= enough && this.found.every(({ members }, k) => taken[k + 1] <= 0.9 * members.length);
  }

  add(fit: Fit): void {
    const membership = this.membership(fit);
    for (const t of membership.members) if (this.owners[t] < 0) this.owners[t] = this.found.length;
    this.found.push({ ...membership, fit });
    scope(() => {
      const both = stackRows([this.logTotals, logWeights(fit.weighting, this.points)]);
      clamp(softmaxColumns(both), -1e300, Infinity, this.logTotals);
    });
    const level = Math.log(sumOf(this.found.map(({ threshold }) => threshold)));
    this.coverage.push(countAtLeast(this.logTotals, level - 1e-12) / this.points.cols);
  }

  rowAtQuantile(level: number): number {
    const value = scope(() => entryOfRank(clone(this.logTotals), Math.floor(level * this.points.cols)));
    return this.logTotals.view().indexOf(value);
  }

  uncoveredRow(random: Random): number {
    const order = random.permutation(this.points.cols);
    return order.find((t) => this.owners[t] < 0) ?? order[0];
  }
}

/** If no start gives a plausible share, there is probably one regime, and the fit that covers most is taken. */
function firstFit<Fit extends LocalFit>(
  fitFrom: (row: number) => Fit | undefined,
  search: Search<Fit>,
  rows: number,
  random: Random,
): Fit | undefined {
  let best: { fit: Fit; share: number } | undefined;
  for (let attempt = 0; attempt <= RESTARTS; attempt++) {
    const fit = fitFrom(random.integer(rows));
    if (fit === undefined) continue;
    const share = search.membership(fit).members.length / rows;
    if (share > PLAUSIBLE_FIRST[0] && share < PLAUSIBLE_FIRST[1]) return fit;
    if (share > (best?.share ?? 0)) best = { fit, share };
  }
  return best?.fit;
}

function collapsed(caller: string): MercerError {
  return new MercerError(
    'degenerate-data',
    `${caller}: from every start the weights fell to zero on all but a few rows, or a plane of them. ` +
      'Lower beta, raise neighbourShare, or use more rows.',
  );
}

/** On many rows the search runs on a sample, and only the regimes that it finds are fitted to them all. */
export function extractRegimes<Fit extends LocalFit>(
  caller: string,
  points: Block,
  fitter: LocalFitter<Fit>,
  options: ExtractionOptions,
  random: Random,
): Extraction<Fit> {
  const { maxRegimes = MOST_REGIMES, coverage = 0.9, memberWeight = 0.02, startQuantile = 0.05 } = options;
  const report = reporter(options);
  const size = Math.max(4000, 400 * points.rows);
  const sample = points.cols > 2 * size ? gatherColumns(points, random.spreadSample(points.cols, size)) : points;
  let search = new Search<Fit>(sample, memberWeight);
  const fitFrom = (row: number): Fit | undefined => {
    report('finding regimes', search.found.length, maxRegimes);
    return scope(() => fitter.fitFrom(sample, columnOf(sample, row)));
  };
  const first = firstFit(fitFrom, search, sample.cols, random);
  if (first === undefined) throw collapsed(caller);
  search.add(first);
  let fruitless = 0;
  const isCovered = (): boolean => search.coverage[search.found.length - 1] > Math.min(coverage, 1 - 1e-12);
  while (!isCovered() && search.found.length < maxRegimes && fruitless < FRUITLESS_FITS) {
    const fit = fitFrom(fruitless === 0 ? search.rowAtQuantile(startQuantile) : search.uncoveredRow(random));
    if (fit !== undefined && search.isNew(fit)) {
      search.add(fit);
      fruitless = 0;
    } else fruitless++;
  }
  const ending = isCovered() ? 'covered' : fruitless > 0 ? 'nothing-new' : 'max-regimes';
  if (sample !== points) {
    const rough = search.found;
    search = new Search<Fit>(points, memberWeight);
    rough.forEach(({ fit }, k) => {
      report('fitting regimes to all rows', k, rough.length);
      search.add(scope(() => fitter.refine(points, fit)) ?? fit);
    });
  }
  return { found: search.found, coverage: search.coverage, ending };
}
