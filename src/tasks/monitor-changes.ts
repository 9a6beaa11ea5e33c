import { exactUnit } from '../../bindings/vector.js';
import { requireMemory } from '../../bindings/workspace.js';
import { makeDiagnostics, type Warning } from '../core/diagnostics.js';
import { count, MercerError } from '../core/errors.js';
import { isRecord, type MatrixInput, type NumericTable, readTable } from '../core/input.js';
import { range } from '../core/lists.js';
import { readOptions, type Rule, type Rules, seedRule, wholeNumber } from '../core/options.js';
import { DEFAULT_SEED } from '../core/random.js';
import { COUNTS, Engine, type MonitorState, stateSizes, WINDOW } from '../models/monitor/engine.js';
import { forecastTerms, laggedWidth, summarize } from '../models/monitor/forecast.js';
import { mapState, type Monitor, monitor, scaled } from '../models/monitor/index.js';

export interface MonitorOptions {
  /** The mean number of rows between alarms while nothing changes, from 50 to 1e12. Default: 10,000. */
  readonly falseAlarmEvery?: number;
  /** The number that events give to the first row pushed. Default: 0. */
  readonly firstRow?: number;
  /** Seeds the breaking of ties among ranks. Default: 0. */
  readonly seed?: number;
}

export interface MonitorSettings extends MonitorOptions {
  /** At least 10 rows of the stream as it should be, in order, ending where the stream begins. */
  readonly reference: MatrixInput;
}

const runLength: Rule = {
  expects: 'a number of rows from 50 to 1e12',
  accepts: (value) => typeof value === 'number' && value >= 50 && value <= 1e12,
};
export const monitorRules: Rules<MonitorOptions> = {
  falseAlarmEvery: runLength,
  firstRow: wholeNumber(0),
  seed: seedRule,
};

const CALLER = 'monitorChanges';
export const LEAST_REFERENCE = 10;
/** Older rows would have faded from the forecast anyway. */
const MOST_REFERENCE = 32768;
/** The mean height of the statistic at an alarm, over the threshold, as simulated on uniform ranks. */
const OVERSHOOT = 1.55;

function scalingOf({ data, rows, cols }: NumericTable): { offsets: Float64Array; units: Float64Array } {
  const used = Math.min(rows, WINDOW);
  const summaries = range(cols).map((j) =>
    summarize(Float64Array.from(range(used), (i) => data[(rows - used + i) * cols + j] / 8)),
  );
  return {
    offsets: Float64Array.from(summaries, ({ median }) => 8 * median),
    units: Float64Array.from(summaries, ({ median, low, high }) => exactUnit(high - low || Math.abs(median))),
  };
}

function shortReferenceWarning({ rows, cols }: NumericTable, { products, counts }: MonitorState): Warning[] {
  const enough = Math.min(WINDOW, 100 * cols);
  if (rows >= enough) return [];
  const lagged = forecastTerms(products, cols, counts[COUNTS.learned]).some((terms, j) =>
    terms.some(({ back }) => back > j),
  );
  const message = `The reference looks autocorrelated, and ${count(rows, 'row')} say little about how, so false alarms may come early at first. Pass ${String(enough)} rows or more.`;
  return lagged ? [{ code: 'few-rows', message }] : [];
}

/**
 * Watches a stream for changes of level, spread or correlation, in fixed memory. After an alarm it takes the rows that
 * follow as the new normal. `saveModel` keeps its state, and `loadModel` resumes it.
 *
 * @example
 * const monitor = monitorChanges({ reference: lastWeek, falseAlarmEvery: 100_000 });
 * const event = monitor.push([20.1, 3.4]);
 * if (event) console.log(`Something changed at row ${event.changePoint}`);
 */
export function monitorChanges(settings: MonitorSettings): Monitor {
  if (!isRecord(settings) || !('reference' in settings))
    throw new MercerError(
      'invalid-input',
      `${CALLER}: reference is missing. Pass it by name: ${CALLER}({ reference, falseAlarmEvery }).`,
    );
  const { reference, ...options } = settings;
  const {
    falseAlarmEvery = 10_000,
    firstRow = 0,
    seed = DEFAULT_SEED,
  } = readOptions<MonitorOptions>(CALLER, options, monitorRules);
  const table = readTable(`${CALLER}: reference`, reference);
  const { data, rows, cols, names } = table;
  if (rows < LEAST_REFERENCE)
    throw new MercerError(
      'invalid-input',
      `${CALLER}: reference has ${count(rows, 'row')}. Pass at least ${String(LEAST_REFERENCE)}, one for each time.`,
    );
  requireMemory(
    2 * laggedWidth(cols) ** 2 + 24 * WINDOW * cols,
    `${CALLER} on ${count(cols, 'column')}`,
    'Watch fewer columns, such as principal components',
  );

  const { offsets, units } = scalingOf(table);
  const sizes = stateSizes(cols);
  const state = mapState((name) => new Float64Array(sizes[name]));
  const threshold = falseAlarmEvery / OVERSHOOT;
  const engine = new Engine(state, threshold, seed);
  for (let i = Math.max(0, rows - MOST_REFERENCE); i < rows; i++) {
    engine.remember(data.subarray(i * cols, (i + 1) * cols).map((value, j) => scaled(value, offsets[j], units[j])));
    if (state.counts[COUNTS.fresh] === WINDOW || i === rows - 1) engine.relearn();
  }
  state.counts[COUNTS.pushed] = firstRow;
  const diagnostics = makeDiagnostics(true, 0, shortReferenceWarning(table, state));
  return monitor({ method: 'ranks', names, falseAlarmEvery, threshold, seed, offsets, units, state, diagnostics });
}
