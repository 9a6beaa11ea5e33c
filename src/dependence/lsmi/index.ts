import type { Block } from '../../../bindings/block.js';
import { multiply, transpose } from '../../../bindings/products.js';
import { columnSums, gatherColumns, multiplyEntries, scaleRows, shuffleRows } from '../../../bindings/vector.js';
import { allocate, load, requireMemory, scope } from '../../../bindings/workspace.js';
import { type Diagnostics, makeDiagnostics, reporter, type RunOptions, type Warning } from '../../core/diagnostics.js';
import { count } from '../../core/errors.js';
import { type Matrix, requireFinite, resultMatrix } from '../../core/matrix.js';
import {
  flag,
  oneOf,
  type OneOrPair,
  oneOrPair,
  positiveNumber,
  readOptions,
  type Rules,
  runRules,
  sideOf,
  wholeNumber,
} from '../../core/options.js';
import { Random } from '../../core/random.js';
import { isConstant, readPaired, requirePaired, type TableInput, type Variables } from '../../core/variables.js';
import { readVariablesFor } from '../../models/feature-map.js';
import { frozenModel } from '../../models/frozen.js';
import { kernelRule } from '../../numerics/kernel/kernels.js';
import { monteCarloTest, MOST_PERMUTATIONS } from '../independence/permutation.js';
import {
  type Design,
  type Factor,
  factorOf,
  fitRatio,
  kernelMatrix,
  moments,
  penaltyMatrix,
  type Side,
  type Tuning,
  valueOf,
} from './model.js';
import {
  chooseCentres,
  LSMI_KERNEL_NAMES,
  type LSMIKernel,
  spreadCentres,
  type TableSide,
  tableSide,
} from './sides.js';
import { crossValidate, RIDGES } from './tuning.js';
import { allPairsFit, nonNegativeFit, type PathCorner, sparsePath } from './variants.js';

export interface LSMIOptions extends RunOptions {
  /** For both sides, or a pair. Default: `'delta'` for one column of labels or class codes, otherwise `'gaussian'`. */
  readonly kernel?: OneOrPair<LSMIKernel>;
  /** For both sides, or a pair. Default: cross-validated, from a quarter to four times the root of the columns. */
  readonly bandwidth?: OneOrPair<number>;
  /** Cross-validate the two bandwidths separately, which takes five times as long. Default: false. */
  readonly separateBandwidths?: boolean;
  /** λ. Default: cross-validated, from 0.001 to 1. */
  readonly regularization?: number;
  /** Give numeric columns unit variance first. Default: true, unless a bandwidth or your own kernel is given. */
  readonly standardize?: boolean;
  /** How many rows carry a kernel. Default: 100, or all if there are fewer. */
  readonly centres?: number;
  /**
   * How the coefficients are fitted: by a `'ridge'`; the same but `'nonnegative'`; `'sparse'`, non-negative with an ℓ1
   * penalty; or by a ridge on `'all-pairs'` of centres. Cross-validation always uses the first. Default: `'ridge'`.
   */
  readonly method?: 'ridge' | 'nonnegative' | 'sparse' | 'all-pairs';
  /** `'plain'` is ½hᵀθ − ½. `'dual'` is hᵀθ − ½θᵀHθ − ½, which the ridge shrinks less. Default: `'plain'`. */
  readonly estimate?: 'plain' | 'dual';
  /** What the ridge weighs: θᵀθ, or the fitted function's norm (`'gram'`). Default: `'identity'`. */
  readonly penalty?: 'identity' | 'gram';
  /** Report 0 for a negative value or ratio. Default: false. */
  readonly clip?: boolean;
  /** Also test independence, with this many permutations of y. Default: 0, no test. */
  readonly permutations?: number;
  /**
   * In the test, cross-validate again for each permutation. Otherwise it uses the middle bandwidth and λ = 0.01, or
   * yours, since a tuning on the observed pairs would bias it. Default: false.
   */
  readonly retune?: boolean;
}

export interface LSMIMeasure {
  /** The squared-loss mutual information. A score, not nats: it can be below 0, and falls short for strong dependence. */
  readonly value: number;
  /** Present when `permutations` were asked for. */
  readonly pValue?: number;
  /** The test's own statistic, by the ridge fit, and its value under each permutation. */
  readonly test?: { readonly statistic: number; readonly nullValues: Float64Array };
  readonly bandwidths: readonly number[];
  readonly regularization: number;
  /** θ: a column, or centres × centres for `'all-pairs'`. */
  readonly coefficients: Matrix;
  /** For `'sparse'`, the coefficients at every larger regularization. */
  readonly path?: readonly PathCorner[];
  /** The estimate of p(x, y)/(p(x)·p(y)) at each pair of rows. */
  readonly ratio: (x: TableInput, y: TableInput) => Float64Array;
  readonly diagnostics: Diagnostics;
}

export const lsmiRules: Rules<LSMIOptions> = {
  kernel: oneOrPair(kernelRule(LSMI_KERNEL_NAMES)),
  bandwidth: oneOrPair(positiveNumber()),
  separateBandwidths: flag,
  regularization: positiveNumber(),
  standardize: flag,
  centres: wholeNumber(1),
  method: oneOf(['ridge', 'nonnegative', 'sparse', 'all-pairs']),
  estimate: oneOf(['plain', 'dual']),
  penalty: oneOf(['identity', 'gram']),
  clip: flag,
  permutations: wholeNumber(0, MOST_PERMUTATIONS),
  retune: flag,
  ...runRules,
};

interface Solution {
  readonly value: number;
  readonly theta: Block;
  readonly converged: boolean;
  readonly path?: PathCorner[];
}

function solveBy(method: LSMIOptions['method'], sides: readonly Side[], tuning: Tuning, design: Design): Solution {
  if (method === undefined || method === 'ridge') return { ...fitRatio(sides, tuning, design), converged: true };
  const factors = sides.map((side, k) => factorOf(kernelMatrix(side, tuning.bandwidths[k], design.centres)));
  if (method === 'all-pairs') {
    const fit = allPairsFit(factors, tuning.ridge);
    return { value: fit[design.estimate], theta: fit.coefficients, converged: true };
  }
  const { bigH, h } = moments(factors);
  const path = method === 'sparse' ? sparsePath(bigH, h, tuning.ridge) : undefined;
  const { theta, converged } = path
    ? { ...path, theta: allocate(h.rows, 1).write(path.path[path.path.length - 1].coefficients) }
    : nonNegativeFit(bigH, h, penaltyMatrix(sides, tuning.bandwidths, design), tuning.ridge);
  return { value: valueOf(theta, bigH, h, design), theta, converged, path: path?.path };
}

/** LSIT. Centres are chosen without looking at the pairing, so every permutation is treated like the data. */
export function permutationTest(
  [x, y]: readonly Side[],
  options: LSMIOptions,
  random: Random,
): { statistic: number; pValue: number; nullValues: Float64Array } {
  const {
    permutations = 999,
    regularization,
    retune = false,
    estimate = 'plain',
    penalty = 'identity',
    centres: wanted = 100,
  } = options;
  const design = { centres: spreadCentres(x.points.cols, wanted), estimate, penalty };
  const fixed = {
    bandwidths: [x, y].map(({ bandwidths }) => bandwidths[bandwidths.length >> 1]),
    ridge: regularization ?? 0.01,
  };
  const prepared: Factor[] = retune ? [] : [factorOf(kernelMatrix(x, fixed.bandwidths[0], design.centres))];
  const rows = transpose(y.points);
  const measure = (): number =>
    scope(() => {
      const sides = [x, { ...y, points: transpose(rows) }];
      const tuning = retune
        ? crossValidate(sides, regularization ? [regularization] : RIDGES, design, options.separateBandwidths)
        : fixed;
      return fitRatio(sides, tuning, design, prepared).value;
    });
  const statistic = measure();
  return {
    statistic,
    ...monteCarloTest(
      statistic,
      permutations,
      () => (shuffleRows(rows, random.uniform()), measure()),
      reporter(options),
    ),
  };
}

function ratioFunction(
  tables: readonly Variables[],
  sides: readonly TableSide[],
  { bandwidths }: Tuning,
  { centres }: Design,
  theta: Matrix,
  clip: boolean,
): LSMIMeasure['ratio'] {
  const kept = sides.map(({ points, pointsFor, tile }) => ({
    pointsFor,
    tile,
    centres: resultMatrix('lsmi', gatherColumns(points, centres)),
  }));
  const layouts = tables.map(({ names, columns }) => ({ names, levels: columns.map(() => null) }));
  return (x, y) => {
    const rows = [x, y].map((input, k) => readVariablesFor(`ratio: ${'xy'[k]}`, input, layouts[k]));
    requirePaired('ratio', ['x', 'y'], rows, 1);
    return scope(() => {
      const [k, l] = kept.map((side, j) => side.tile(bandwidths[j], load(side.centres), side.pointsFor(rows[j])));
      const terms = multiplyEntries(theta.cols === 1 ? scaleRows(l, theta.data) : multiply(load(theta), l), k);
      return requireFinite('ratio', columnSums(terms).read()).map((ratio) => (clip ? Math.max(0, ratio) : ratio));
    });
  };
}

/** The widest bandwidth is right for independent variables, so only the narrowest is worth a word. */
function edgeWarnings(sides: readonly Side[], { bandwidths }: Tuning): Warning[] {
  if (!sides.some((side, k) => side.bandwidths.length > 1 && bandwidths[k] === side.bandwidths[0])) return [];
  return [
    {
      code: 'grid-edge',
      message:
        'Cross-validation chose the narrowest bandwidth, so the dependence is probably stronger than the value. Pass a smaller bandwidth to see.',
    },
  ];
}

export function lsmiSides(
  caller: string,
  tables: readonly Variables[],
  options: LSMIOptions,
  random: Random,
): TableSide[] {
  const [{ rows }] = tables;
  const centres = Math.min(rows, options.centres ?? 100);
  requireMemory(
    centres * (4 * rows + 24 * centres),
    `${caller} on ${count(rows, 'row')}`,
    'Use fewer centres or a sample of the rows',
  );
  const order = random.permutation(rows);
  return tables.map((table, k) =>
    tableSide(table, order, {
      kernel: sideOf(options.kernel, k),
      bandwidth: sideOf(options.bandwidth, k),
      standardize: options.standardize,
    }),
  );
}

/**
 * Least-squares mutual information: fits the ratio p(x, y)/(p(x)·p(y)) directly, and tunes itself by cross-validation.
 *
 * After Sugiyama, "Machine Learning with Squared-Loss Mutual Information".
 *
 * @example
 * const { value } = lsmi(features, labels);
 */
export function lsmi(x: TableInput, y: TableInput, options?: LSMIOptions): LSMIMeasure {
  const chosen = readOptions('lsmi', options, lsmiRules);
  const {
    regularization,
    estimate = 'plain',
    penalty = 'identity',
    clip = false,
    centres = 100,
    permutations = 0,
  } = chosen;
  const tables = readPaired('lsmi', { x, y });
  const random = new Random(chosen.seed);
  return scope(() => {
    const sides = lsmiSides('lsmi', tables, chosen, random);
    const design = { ...chooseCentres(sides, centres), estimate, penalty };
    reporter(chosen)('cross-validating', 0, 1);
    const settled = regularization !== undefined && sides.every(({ bandwidths }) => bandwidths.length === 1);
    const tuning = settled
      ? { bandwidths: sides.map(({ bandwidths }) => bandwidths[0]), ridge: regularization }
      : crossValidate(sides, regularization ? [regularization] : RIDGES, design, chosen.separateBandwidths);
    const { value, theta, converged, path } = solveBy(chosen.method, sides, tuning, design);
    const coefficients = resultMatrix('lsmi', theta);
    const unfinished = converged
      ? []
      : [{ code: 'not-converged', message: 'The coefficients of lsmi did not converge. Use a larger regularization.' }];
    // Beside a constant, the fit would show only the ridge's bias and the luck of the centres.
    const flat = tables.some(({ columns }) => columns.every(isConstant));
    const tested = permutations > 0 ? permutationTest(sides, chosen, random) : undefined;
    const fields = {
      value: flat || (clip && value < 0) ? 0 : value,
      ...(tested && {
        pValue: flat ? 1 : tested.pValue,
        test: { statistic: tested.statistic, nullValues: tested.nullValues },
      }),
      bandwidths: tuning.bandwidths,
      regularization: tuning.ridge,
      coefficients,
      ...(path ? { path } : {}),
      diagnostics: makeDiagnostics(converged, 0, [...unfinished, ...edgeWarnings(sides, tuning)]),
    };
    return frozenModel(fields, { ratio: ratioFunction(tables, sides, tuning, design, coefficients, clip) });
  });
}
