// What every ICA shares: checking and whitening the data before its solver, and building the model after it.

import type { Block } from '../../bindings/block.js';
import { singularValueDecomposition, solveInPlace } from '../../bindings/factorizations.js';
import { multiply, transpose } from '../../bindings/products.js';
import { gatherRows, normalizeMagnitude, scaleRows } from '../../bindings/vector.js';
import { allocate, clone, requireMemory, scope } from '../../bindings/workspace.js';
import { makeDiagnostics, type Progress, type Reporter, reporter, type Warning } from '../core/diagnostics.js';
import { count, MercerError, shapeOf } from '../core/errors.js';
import { type MatrixInput, type NumericTable, readTable } from '../core/input.js';
import { dominantSign, range, sumOver } from '../core/lists.js';
import { resultMatrix } from '../core/matrix.js';
import { callback, flag, matrixRule, positiveNumber, type Rules, seedRule, wholeNumber } from '../core/options.js';
import { Random } from '../core/random.js';
import { type LinearSeparation, linearSeparation, type LinearSeparationFields } from '../models/linear-separation.js';
import { type Centered, loadCentered, rankZero, requireDistinctRows } from '../numerics/centering.js';
import { normalizeRows } from '../numerics/orthogonal.js';
import { factorCovariance, rankWarnings, whiten, type Whitened } from '../numerics/whitening.js';

/** The options that every ICA takes. */
export interface ICAOptions {
  /** How many sources to find, within the strongest principal directions. Default: the numerical rank. */
  readonly components?: number;
  /**
   * Whether those directions are found on standardised columns, so that their units do not matter. It has an effect
   * only with fewer components than the rank. Default: true.
   */
  readonly standardize?: boolean;
  /** Seeds every random choice. Default: 0. */
  readonly seed?: number;
  /** The cap on iterations. The default depends on the method. */
  readonly maxIterations?: number;
  /** Iteration stops once its change is below this. The measure and the default depend on the method. */
  readonly tolerance?: number;
  /** An unmixing matrix (components × columns) to start from. The components then keep its order and signs. */
  readonly start?: MatrixInput;
  /** Called at each step. An exception thrown here cancels the call. */
  readonly onProgress?: (progress: Progress) => void;
}

export const icaRules: Rules<ICAOptions> = {
  components: wholeNumber(1),
  standardize: flag,
  seed: seedRule,
  maxIterations: wholeNumber(1),
  tolerance: positiveNumber(),
  start: matrixRule,
  onProgress: callback,
};

/** What a solver is given. */
export interface WhiteProblem {
  /** Components × samples, with zero mean and the identity as covariance. */
  readonly white: Block;
  /** The user's start in white coordinates, with rows of unit length that need not be orthogonal. */
  readonly start: Block | undefined;
  readonly random: Random;
  readonly report: Reporter;
}

/** How the white coordinates came from the data, for a solver to which that matters. */
export interface WhiteFrame extends Whitened, Pick<Centered, 'mean' | 'units'> {
  /** The standard deviation of each column, in its `units`. */
  readonly deviations: Float64Array;
}

/** How the model's components come from the solver's rows: component i is signs[i] times row order[i]. */
export interface Arrangement {
  readonly order: readonly number[];
  readonly signs: readonly number[];
}

/** What a solver gives back. */
export interface WhiteSolution<Extras> {
  /** The sources are unmixing·white. It need not be orthogonal, and is square unless the method is `uncut`. */
  readonly unmixing: Block;
  readonly converged: boolean;
  readonly iterations: number;
  readonly warnings: readonly Warning[];
  /** The order of the rows means something to the caller. */
  readonly keepOrder?: boolean;
  /** So do their signs. */
  readonly keepSigns?: boolean;
  /** Whatever else the model reports, in the model's order of components. */
  readonly extras?: (arrangement: Arrangement, model: LinearSeparationFields) => Extras;
}

export interface ICAMethod<Extras> {
  readonly name: string;
  /** f64 numbers that the solver holds besides the white data, where that grows with the samples. */
  readonly memory?: (samples: number, components: number) => number;
  /** What to do about too little memory, if fewer rows would not help. */
  readonly cure?: string;
  readonly knownMean?: ArrayLike<number> | undefined;
  /** The solver gets every direction of the data, however few components were asked for. */
  readonly uncut?: boolean;
  readonly solve: (problem: WhiteProblem, frame: WhiteFrame) => WhiteSolution<Extras>;
}

export function requireComponentsFit(caller: string, components: number | undefined, columns: number): void {
  if (components === undefined || components <= columns) return;
  throw new MercerError(
    'invalid-option',
    `${caller}: components is ${String(components)}, but the data have ${count(columns, 'column')}. Ask for at most ${String(columns)}.`,
  );
}

/** Reads data for a separation, which needs more samples than channels. */
export function readSignals(caller: string, X: MatrixInput): NumericTable {
  const table = readTable(`${caller}: X`, X);
  if (table.rows > 1 || table.cols === 1) requireDistinctRows(caller, table);
  if (table.rows > table.cols) return table;
  throw new MercerError(
    'invalid-input',
    `${caller}: X is ${shapeOf(table)}, but rows are samples and there must be more of them than columns. ` +
      'If each row is a channel, pass Matrix.fromColumns(channels). Otherwise reduce the columns with pca first.',
  );
}

function startInWhiteCoordinates(
  caller: string,
  start: NumericTable,
  { loadings }: Whitened,
  { units }: Centered,
  rows: number,
): Block {
  if (start.rows !== rows || start.cols !== loadings.cols) {
    throw new MercerError(
      'invalid-option',
      `${caller}: start is ${shapeOf(start)}. Pass an unmixing matrix of components × columns, here ${shapeOf({ rows, cols: loadings.cols })}.`,
    );
  }
  const scaled = allocate(start.rows, start.cols).write(start.data);
  for (let i = 0; i < start.rows; i++) normalizeMagnitude(scaled.row(i));
  scaled.fillWith((i, j) => (scaled.get(i, j) / 4) * units[j]);
  for (let i = 0; i < start.rows; i++) normalizeMagnitude(scaled.row(i));
  const w = multiply(scaled, loadings.T);
  normalizeRows(w);
  const { values } = singularValueDecomposition(w);
  if (values[values.length - 1] > 1e-12) return w;
  throw new MercerError(
    'invalid-option',
    `${caller}: the rows of start give dependent sources. Pass a matrix of full rank, or leave it out.`,
  );
}

/**
 * Components come by descending share of the standardised columns' variance, each signed so that its strongest
 * standardised loading is positive. Neither depends on the columns' units.
 */
function arrange(loadings: Block, deviations: Float64Array): Arrangement {
  const standardized = range(loadings.rows).map((k) =>
    deviations.map((deviation, j) => (deviation > 0 ? loadings.get(k, j) / deviation : 0)),
  );
  const shares = standardized.map((row) => sumOver(row.length, (j) => row[j] ** 2));
  const order = range(loadings.rows).sort((a, b) => shares[b] - shares[a]);
  return { order, signs: order.map((k) => dominantSign(standardized[k])) };
}

/** Runs an ICA method on data, with options that have been checked. */
export function fitICA<Extras extends object>(
  X: MatrixInput,
  options: ICAOptions,
  method: ICAMethod<Extras>,
): LinearSeparation & Extras {
  const { name, knownMean } = method;
  const table = readSignals(name, X);
  const { rows, cols } = table;
  const start = options.start === undefined ? undefined : readTable(`${name}: start`, options.start);
  requireComponentsFit(name, options.components, cols);
  const asked = options.components ?? start?.rows;
  if (knownMean !== undefined && knownMean.length !== cols) {
    throw new MercerError(
      'invalid-option',
      `${name}: mean has ${count(knownMean.length, 'value')}. Give one for each of the ${count(cols, 'column')}.`,
    );
  }
  const solverMemory = method.memory?.(rows, Math.min(asked ?? cols, cols)) ?? 0;
  requireMemory(
    rows * cols + 24 * cols ** 2 + solverMemory,
    `${name} on ${shapeOf(table)}`,
    method.cure ?? 'Fit on a sample of the rows and transform the rest',
  );

  return scope(() => {
    const centered = loadCentered(table, knownMean);
    const factors = factorCovariance(centered);
    const rank = factors.whitener.rows;
    if (rank === 0) throw rankZero(name, table);
    const components = Math.min(asked ?? rank, rank);
    const whitened = whiten(centered, factors, method.uncut ? rank : components, options.standardize ?? true);
    const problem = {
      white: whitened.white,
      start: start && startInWhiteCoordinates(name, start, whitened, centered, components),
      random: new Random(options.seed),
      report: reporter(options),
    };
    const solution = method.solve(problem, { ...whitened, ...centered, deviations: factors.deviations });

    const w = solution.unmixing;
    normalizeRows(w);
    // With fewer sources than directions, the loadings are those of least squares.
    const square = w.rows === w.cols;
    const loadings = square ? clone(whitened.loadings) : multiply(w, whitened.loadings);
    if (solveInPlace(square ? transpose(w) : multiply(w, w.T), loadings) < 1e-12) {
      throw new MercerError(
        'degenerate-data',
        `${name}: two sources came out the same. Ask for fewer components, or use more rows.`,
      );
    }
    const natural = arrange(loadings, factors.deviations);
    const ordered = start
      ? { order: range(w.rows), signs: range(w.rows).fill(1) }
      : solution.keepOrder
        ? inSolverOrder(natural)
        : natural;
    const arrangement = solution.keepSigns ? { ...ordered, signs: range(w.rows).fill(1) } : ordered;
    const finish = (block: Block, power: number): Block => {
      const arranged = scaleRows(gatherRows(block, arrangement.order), arrangement.signs);
      return arranged.fillWith((k, j) => arranged.get(k, j) * centered.units[j] ** power);
    };
    const fields = {
      method: name,
      unmixing: resultMatrix(name, finish(multiply(w, whitened.whitener), -1)),
      mixing: resultMatrix(name, transpose(finish(loadings, 1))),
      mean: centered.mean,
      names: table.names,
      diagnostics: makeDiagnostics(solution.converged, solution.iterations, [
        ...rankWarnings(rank, cols, asked),
        ...solution.warnings,
      ]),
    };
    return linearSeparation({ ...fields, ...(solution.extras?.(arrangement, fields) as Extras) });
  });
}

function inSolverOrder({ order, signs }: Arrangement): Arrangement {
  const rows = range(order.length);
  return { order: rows, signs: rows.map((k) => signs[order.indexOf(k)]) };
}
