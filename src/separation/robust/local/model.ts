// What `localPCA` and `localICA` share before and after their search.

import { requireMemory } from '../../../../bindings/workspace.js';
import { makeDiagnostics, notConverged, type Warning } from '../../../core/diagnostics.js';
import { count, shapeOf } from '../../../core/errors.js';
import type { NumericTable } from '../../../core/input.js';
import { sumOf } from '../../../core/lists.js';
import { requireFinite } from '../../../core/matrix.js';
import { assignRows, type LocalSeparation, localSeparation, type Regime } from '../../../models/local/index.js';
import type { RowWeights } from '../row-weights.js';
import type { Ending, LocalFit } from './extract.js';

/** A row's weight is its greatest under any regime, and the outliers are the rows of no regime. */
export interface LocalModel<Each extends Regime> extends LocalSeparation<Each>, RowWeights {
  /** Each row's regime, counted from 0, or −1 for an outlier. */
  readonly labels: readonly number[];
  /** The termination index after each regime was found: about the share of the rows covered so far. */
  readonly coverage: readonly number[];
  /** Why the search ended. */
  readonly ending: Ending;
}

export interface LocalOutcome<Each extends Regime> {
  readonly regimes: readonly Each[];
  readonly fits: readonly Omit<LocalFit, 'weighting'>[];
  readonly posterior: boolean;
  readonly origin: Float64Array;
  readonly units: Float64Array;
  readonly coverage: readonly number[];
  readonly ending: Ending;
  readonly warnings: readonly Warning[];
}

export function requireLocalMemory(caller: string, table: NumericTable): void {
  requireMemory(
    table.rows * (3 * table.cols + 8) + 40 * table.cols ** 2,
    `${caller} on ${shapeOf(table)}`,
    'Fit on a sample of the rows and predict the rest',
  );
}

function coverageWarnings(caller: string, { ending, coverage }: LocalOutcome<Regime>): Warning[] {
  if (ending !== 'nothing-new') return [];
  const percent = (100 * coverage[coverage.length - 1]).toFixed(0);
  const message =
    `${caller} found ${count(coverage.length, 'regime')}, covering ${percent}% of the rows, and no other. ` +
    'If the rest are outliers, lower coverage. If they are small regimes, lower neighbourShare.';
  return [{ code: 'rows-uncovered', message }];
}

export function localModel<Each extends Regime>(
  method: string,
  table: NumericTable,
  outcome: LocalOutcome<Each>,
): LocalModel<Each> {
  const { fits, warnings, regimes, coverage, ...rest } = outcome;
  requireFinite(method, Float64Array.from([...rest.units, ...rest.units.map((unit) => 1 / unit)]));
  const { memberships, labels } = assignRows(method, outcome, table);
  const weights = new Float64Array(table.rows);
  memberships.data.forEach((weight, at) => {
    const i = Math.floor(at / regimes.length);
    weights[i] = Math.max(weights[i], weight);
  });
  const outliers: number[] = [];
  labels.forEach((label, i) => label < 0 && outliers.push(i));
  const unfinished = fits.find(({ converged }) => !converged);
  return localSeparation({
    method,
    regimes: Object.freeze(regimes.map((regime) => Object.freeze(regime))),
    ...rest,
    coverage: Object.freeze(coverage),
    names: table.names,
    labels: Object.freeze(labels),
    weights,
    outliers: Object.freeze(outliers),
    diagnostics: makeDiagnostics(unfinished === undefined, sumOf(fits.map(({ iterations }) => iterations)), [
      ...(unfinished ? [notConverged(method, unfinished.iterations, 'Raise maxIterations or tolerance.')] : []),
      ...coverageWarnings(method, outcome),
      ...warnings,
    ]),
  });
}
