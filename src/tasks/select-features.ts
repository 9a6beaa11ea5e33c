import { scope } from '../../bindings/workspace.js';
import { type Diagnostics, makeDiagnostics, reporter, type RunOptions } from '../core/diagnostics.js';
import { count as counted } from '../core/errors.js';
import { runJobs } from '../core/jobs.js';
import { descendingOrder } from '../core/lists.js';
import { oneOf, readOptions, type Rules, runRules, wholeNumber } from '../core/options.js';
import { Random } from '../core/random.js';
import {
  blankIdentifiers,
  isConstant,
  pickVariables,
  readPaired,
  refuseIdentifiers,
  requireVariation,
  type TableInput,
  type Variables,
} from '../core/variables.js';
import { selectForward } from '../dependence/forward-selection.js';
import { fitSparseLSMI, requireCount } from '../dependence/lsmi-uses/sparse-lsmi.js';
import { LEAST_ROWS, shuffledRows } from '../dependence/lsmi-uses/supervised.js';
import { type Design, fitRatio } from '../dependence/lsmi/model.js';
import { chooseCentres, tableSide } from '../dependence/lsmi/sides.js';
import { crossValidate, RIDGES } from '../dependence/lsmi/tuning.js';

export const SELECTION_METHODS = ['forward', 'lsmi', 'sparseLsmi'] as const;
export type SelectionMethod = (typeof SELECTION_METHODS)[number];

export interface SelectFeaturesOptions extends RunOptions {
  /** How many columns to select. Default: as many as help. */
  readonly count?: number;
  /**
   * `'forward'` adds the column or pair that explains most of what is left. `'lsmi'` ranks each column alone, so it
   * misses interactions and keeps copies. `'sparseLsmi'` weights all together. Default: `'forward'`.
   */
  readonly method?: SelectionMethod;
}

export interface FeatureSelection {
  /** Column numbers from 0, in the order of choice. */
  readonly selected: readonly number[];
  /** Their names, if X had names. */
  readonly names: readonly string[] | undefined;
  /**
   * One for each column of X. For `'forward'`, the share of y's variation that it added, and 0 if it was not chosen.
   * Otherwise its LSMI or its weight.
   */
  readonly scores: Float64Array;
  readonly method: SelectionMethod;
  readonly diagnostics: Diagnostics;
}

export const selectFeaturesRules: Rules<SelectFeaturesOptions> = {
  count: wholeNumber(1),
  method: oneOf(SELECTION_METHODS),
  ...runRules,
};

const CALLER = 'selectFeatures';

interface Choice {
  readonly selected: readonly number[];
  readonly scores: Float64Array;
  readonly diagnostics: Diagnostics;
}

/** Without a count, it keeps the columns whose LSMI is at least a tenth of the best and above its own noise. */
function rankByLSMI(x: Variables, y: Variables, options: SelectFeaturesOptions): Choice {
  const order = shuffledRows(CALLER, y, 100, new Random(options.seed), 2000);
  const scores = scope(() => {
    const target = tableSide(y, order);
    const design: Design = { ...chooseCentres([target], 100), penalty: 'identity', estimate: 'plain' };
    const scoreOf = (j: number): number =>
      scope(() => {
        const sides = [tableSide(pickVariables(x, [j]), order), target];
        return isConstant(x.columns[j])
          ? 0
          : Math.max(0, fitRatio(sides, crossValidate(sides, RIDGES, design), design).value);
      });
    return Float64Array.from(runJobs('ranking columns', x.columns.length, scoreOf, reporter(options)));
  });
  const ranking = descendingOrder(scores);
  const clear = ranking.filter((j) => scores[j] > Math.max(scores[ranking[0]] / 10, 8 / order.length));
  return {
    selected: options.count ? ranking.slice(0, options.count) : clear,
    scores,
    diagnostics: makeDiagnostics(true, 0, []),
  };
}

function choose(x: Variables, y: Variables, options: SelectFeaturesOptions): Choice {
  if (options.method === 'lsmi') return rankByLSMI(x, y, options);
  if (options.method === 'sparseLsmi') {
    const { weights, ...rest } = fitSparseLSMI(CALLER, [x, y], options);
    return { ...rest, scores: weights };
  }
  const { selected, gains, useful } = selectForward(x, y, options.count, new Random(options.seed), reporter(options));
  const message = `Only ${counted(useful, 'column')} clearly helped; the others fill the count. Leave count out to get just those.`;
  return {
    selected,
    scores: gains,
    diagnostics: makeDiagnostics(
      true,
      selected.length,
      useful < selected.length ? [{ code: 'weak-columns', message }] : [],
    ),
  };
}

/**
 * Which columns of X matter for y? Both may hold numbers and labels. The default finds pairs that matter only
 * together, and passes over a near copy of a column that it has chosen.
 *
 * @example
 * const { selected, names } = selectFeatures(records, outcome, { count: 3 });
 */
export function selectFeatures(X: TableInput, y: TableInput, options?: SelectFeaturesOptions): FeatureSelection {
  const chosen = readOptions(CALLER, options, selectFeaturesRules);
  const [inputs, outputs] = readPaired(CALLER, { X, y }, LEAST_ROWS);
  requireCount(CALLER, chosen.count, inputs.columns.length);
  const { table: x, warnings: leftOut } = blankIdentifiers(inputs);
  const { selected, scores, diagnostics } = choose(x, requireVariation(refuseIdentifiers(outputs)), chosen);
  return Object.freeze({
    selected,
    names: pickVariables(inputs, selected).names,
    scores,
    method: chosen.method ?? 'forward',
    diagnostics: makeDiagnostics(diagnostics.converged, diagnostics.iterations, [...leftOut, ...diagnostics.warnings]),
  });
}
