// HSIC and the kernel generalized variance, as measures of the dependence between two variables.

import type { Block } from '../../bindings/block.js';
import { logDeterminant } from '../../bindings/factorizations.js';
import { multiply, multiplyByOwnTranspose, transpose } from '../../bindings/products.js';
import { centerRows, dot, shuffleRows, stackRows } from '../../bindings/vector.js';
import { allocate, identity, scope } from '../../bindings/workspace.js';
import { type Diagnostics, makeDiagnostics, reporter } from '../core/diagnostics.js';
import { MercerError } from '../core/errors.js';
import { sumOf } from '../core/lists.js';
import { requireFinite } from '../core/matrix.js';
import { matrixRule, positiveNumber, readOptions, type Rules, wholeNumber } from '../core/options.js';
import { Random } from '../core/random.js';
import { isConstant, readPaired, type TableInput, type Variables } from '../core/variables.js';
import { kernelCorrelations, logDeterminantOf, spansOf } from '../numerics/kernel/contrasts.js';
import { monteCarloTest, MOST_PERMUTATIONS, type NullDraws, pValueAmong } from './independence/permutation.js';
import { isWorthRotating, rotatedNull, type Side } from './independence/rotations.js';
import { factorSide, kernelSide, type PairedKernelOptions, pairedKernelRules, rankCapWarnings } from './sides.js';

export interface HSICOptions extends PairedKernelOptions {
  /** Also test independence, with this many permutations of y. Default: 0, no test. */
  readonly permutations?: number;
}

export interface KGVOptions extends HSICOptions {
  /** Bach and Jordan's κ, for a ridge of n·κ/2. Default: 0.02. */
  readonly regularization?: number;
  /** Measure the dependence that is left once these columns are known. They get the default kernel. */
  readonly given?: TableInput;
}

export interface DependenceMeasure {
  /** 0 for independent variables, up to sampling error. */
  readonly value: number;
  /** Present when `permutations` were asked for. */
  readonly pValue?: number;
  /** Of x and of y. */
  readonly bandwidths: readonly number[];
  readonly diagnostics: Diagnostics;
}

export interface KGVMeasure extends DependenceMeasure {
  /** d_x·d_y·log n/2n, for the effective dimensions d. A value above it is worth an edge in `kgvGraph`. */
  readonly threshold: number;
  readonly dependent: boolean;
}

export const hsicRules: Rules<HSICOptions> = { ...pairedKernelRules, permutations: wholeNumber(0, MOST_PERMUTATIONS) };
export const kgvRules: Rules<KGVOptions> = { ...hsicRules, regularization: positiveNumber(1000), given: matrixRule };

/** Centred features of each table; none for a constant one. */
function centeredFeatures(
  caller: string,
  tables: readonly Variables[],
  options: HSICOptions,
  random: Random,
  usualBandwidth?: (dimension: number) => number,
): { features: Block[] } & Omit<DependenceMeasure, 'value'> {
  const sides = tables.map((table, side) => kernelSide(table, side, side < 2 ? options : {}, random, usualBandwidth));
  const factors = sides.map((side) => factorSide(caller, side));
  const features = factors.map(({ factor }, side) =>
    tables[side].columns.every(isConstant) ? factor.rowRange(0, 0) : factor,
  );
  features.forEach(centerRows);
  return {
    features,
    bandwidths: sides.slice(0, 2).map(({ bandwidth }) => bandwidth),
    diagnostics: makeDiagnostics(true, 0, rankCapWarnings(factors)),
  };
}

/** A statistic of the cross-covariance of two sets of centred features, with its p-value if that is wanted. */
function withTest(
  caller: string,
  x: Block,
  y: Block,
  statistic: (covariance: Block) => number,
  options: HSICOptions,
  random: Random,
): { value: number; pValue?: number } {
  const { permutations = 0 } = options;
  const measure = (rows: Block): number =>
    x.rows * y.rows === 0 ? 0 : scope(() => statistic(multiply(x, rows, { alpha: 1 / x.cols })));
  const report = reporter(options);
  report('measuring', 0, 1);
  const [value] = requireFinite(caller, Float64Array.of(scope(() => measure(transpose(y)))));
  if (permutations === 0) return { value };
  const run = { draws: permutations, random, report };
  // KGV needs each draw's whole covariance, which the rotations never form.
  if (statistic === sumOfSquares && x.rows * y.rows > 0 && isWorthRotating(x.cols, run)) {
    const side = (features: Block): Side => ({ features, weights: allocate(1, features.rows).fill(1 / x.cols) });
    const nullValues = rotatedNull(side(x), side(y), ([sum]) => sum, run);
    return { value, pValue: pValueAmong(value, nullValues) };
  }
  const open: NullDraws = (own) => {
    const rows = transpose(y);
    return () => measure(shuffleRows(rows, own.uniform()));
  };
  return { value, pValue: monteCarloTest(value, open, run).pValue };
}

const sumOfSquares = (covariance: Block): number => dot(covariance, covariance);

export function measureHSIC(caller: string, tables: readonly Variables[], options: HSICOptions): DependenceMeasure {
  const random = new Random(options.seed);
  return scope(() => {
    const { features, ...rest } = centeredFeatures(caller, tables, options, random);
    return Object.freeze({
      ...withTest(caller, features[0], features[1], sumOfSquares, options, random),
      ...rest,
    });
  });
}

/**
 * The Hilbert–Schmidt independence criterion, with divisor n², in time and memory linear in the rows. The bandwidth
 * of each side defaults to its median distance.
 *
 * @example
 * const { value, pValue } = hsic(x, y, { permutations: 999 });
 */
export function hsic(x: TableInput, y: TableInput, options?: HSICOptions): DependenceMeasure {
  const chosen = readOptions('hsic', options, hsicRules);
  return measureHSIC('hsic', readPaired('hsic', { x, y }), chosen);
}

export function measureKGV(caller: string, tables: readonly Variables[], options: KGVOptions): KGVMeasure {
  const ridge = (options.regularization ?? 0.02) / 2;
  const random = new Random(options.seed);
  const n = tables[0].rows;
  return scope(() => {
    const { features, ...rest } = centeredFeatures(caller, tables, options, random, Math.sqrt);
    const covariance = multiplyByOwnTranspose(stackRows(features), { alpha: 1 / n });
    requireFinite(caller, covariance.read());
    const correlations = kernelCorrelations(covariance, spansOf(features.map(({ rows }) => rows)), ridge, 1e-9 * ridge);
    const known = tables.length > 2 ? [2] : [];
    const volume = (...variables: number[]): number => logDeterminantOf(correlations, [...variables, ...known]);
    const value = Math.max(0, (volume(0) + volume(1) - volume() - volume(0, 1)) / 2);
    const threshold = (sumOf(correlations.shrinkages[0]) * sumOf(correlations.shrinkages[1]) * Math.log(n)) / (2 * n);

    const [x, y] = correlations.scalings.map((scaling, side) =>
      scaling.rows === 0 ? features[side].rowRange(0, 0) : multiply(scaling, features[side]),
    );
    const information = (cross: Block): number =>
      -logDeterminant(multiplyByOwnTranspose(cross, { into: identity(cross.rows), alpha: -1, beta: 1 })) / 2;
    return Object.freeze({
      ...withTest(caller, x, y, information, options, random),
      value,
      threshold,
      dependent: value > threshold,
      ...rest,
    });
  });
}

/**
 * The kernel generalized variance: the mutual information, in nats, of Gaussians with the covariance of the kernel
 * features. The bandwidth of a side defaults to the root of its number of columns, once they are standardised.
 *
 * After Bach and Jordan, "Learning Graphical Models with Mercer Kernels".
 *
 * @example
 * const { value, dependent } = kgv(x, y, { given: z });
 */
export function kgv(x: TableInput, y: TableInput, options?: KGVOptions): KGVMeasure {
  const chosen = readOptions('kgv', options, kgvRules);
  const { given, permutations = 0 } = chosen;
  if (given !== undefined && permutations > 0) {
    throw new MercerError(
      'invalid-option',
      'kgv: permutations cannot hold `given` fixed. For a conditional p-value use testIndependence.',
    );
  }
  return measureKGV('kgv', readPaired('kgv', given === undefined ? { x, y } : { x, y, given }), chosen);
}
