// Kernel features of the sources, held at knots instead of samples.
//
// A kernel on one variable is smooth, so its incomplete Cholesky features are computed at evenly spaced knots and
// interpolated in between. A sum over samples then costs the same whatever the rank, and the features' derivatives
// come from the interpolation, so the kernel need not supply any.

import type { Block } from '../../../bindings/block.js';
import { addTableSlopes, jointMasses, knotMasses, type KnotSignal, placeOnKnots } from '../../../bindings/knots.js';
import { multiply, transpose } from '../../../bindings/products.js';
import { multiplyEntries, scale, shiftScale } from '../../../bindings/vector.js';
import { allocate, clone, requireMemory, scope, zeros } from '../../../bindings/workspace.js';
import { sumOver } from '../../core/lists.js';
import { between, type Span, spansOf } from './contrasts.js';
import { type Kernel, type KernelFunction, type KernelName, type KernelParameters, makeKernel } from './kernels.js';
import { factorKernel } from './low-rank.js';

export interface FeatureSettings {
  readonly caller: string;
  readonly kernel: Kernel;
  /** The bandwidth of a Gaussian kernel that is as easy to interpolate. */
  readonly smoothness: number;
  /** The share of the kernel's trace that the features may miss. The knots' spacing follows from it. */
  readonly precision: number;
}

export function featureSettings(
  caller: string,
  {
    kernel = 'gaussian',
    ...parameters
  }: KernelParameters & { readonly kernel?: KernelName | KernelFunction; readonly bandwidth: number },
  precision: number,
): FeatureSettings {
  const gentle = kernel === 'gaussian' || kernel === 'hermite' || kernel === 'polynomial';
  return {
    caller,
    kernel: makeKernel(caller, kernel, parameters),
    smoothness: parameters.bandwidth / (gentle ? 1 : 2),
    precision,
  };
}

export interface SourceFeatures {
  readonly signal: KnotSignal;
  readonly spacing: number;
  /** φ: features × knots, with zero mean over the samples. */
  readonly values: Block;
  /** Features × 2: the means of φ′(y) and of y·φ(y). */
  readonly responses: Block;
}

export interface Features {
  readonly sources: readonly SourceFeatures[];
  readonly spans: readonly Span[];
  readonly samples: number;
}

/** The error of cubic interpolation falls as the fourth power of the spacing. It is a tenth of the scale at 1e-6. */
function knotSpacing({ smoothness, precision }: FeatureSettings): number {
  return Math.min(0.25, smoothness * Math.min(0.25, 3 * precision ** 0.25));
}

function sourceFeatures(
  source: Block,
  spacing: number,
  { caller, kernel, precision }: FeatureSettings,
): SourceFeatures {
  const signal = placeOnKnots(source, spacing);
  const values = factorKernel(caller, kernel, kernel.prepare(clone(signal.knots)), precision).factor;
  const masses = scale(knotMasses(signal), 1 / source.cols);
  const means = multiply(values, masses.row(0).T);
  for (let k = 0; k < values.rows; k++) shiftScale(values.row(k), -means.get(k, 0), 1);
  const responses = allocate(values.rows, 2);
  multiply(values, masses.row(1).T, { into: responses.columnRange(0, 1), alpha: 1 / spacing });
  multiply(values, multiplyEntries(masses.row(0), signal.knots).T, { into: responses.columnRange(1, 1) });
  return { signal, spacing, values, responses };
}

/** The features of a signal (one row) of unit variance, which is overwritten. */
export function signalFeatures(signal: Block, settings: FeatureSettings): SourceFeatures {
  const spacing = knotSpacing(settings);
  // A signal of unit variance lies within √n of 0.
  const mostKnots = (2 * Math.sqrt(signal.cols)) / spacing;
  requireMemory(
    2 * mostKnots,
    `${settings.caller} at this bandwidth and precision`,
    'Use a larger bandwidth or a coarser precision',
  );
  return sourceFeatures(signal, spacing, settings);
}

/** One-hot features of whole-number codes. They lie on the knots, so the joint masses are tables of counts. */
export function categoryFeatures(caller: string, codes: Block): SourceFeatures {
  return sourceFeatures(codes, 1, featureSettings(caller, { kernel: 'delta', bandwidth: 1 }, 0));
}

export function collectFeatures(sources: readonly SourceFeatures[]): Features {
  return {
    sources,
    spans: spansOf(sources.map(({ values }) => values.rows)),
    samples: sources[0].signal.positions.cols,
  };
}

/** Calls `visit`, in a scope of its own, for each pair i ≤ j (or i < j) of sources that both have features. */
function eachPair({ sources }: Features, withSelf: boolean, visit: (i: number, j: number) => void): void {
  for (let i = 0; i < sources.length; i++) {
    for (let j = withSelf ? i : i + 1; j < sources.length; j++) {
      if (sources[i].values.rows > 0 && sources[j].values.rows > 0) scope(() => visit(i, j));
    }
  }
}

/** Σ, the joint covariance of all features. Without `withSelf`, the blocks within a source are left 0. */
export function featureCovariance(features: Features, withSelf: boolean): Block {
  const { sources, spans, samples } = features;
  const size = sumOver(spans.length, (i) => spans[i].size);
  const covariance = zeros(size, size);
  eachPair(features, withSelf, (i, j) => {
    const into = between(covariance, spans[i], spans[j]);
    const half = multiply(sources[i].values, jointMasses(sources[i].signal, sources[j].signal));
    multiply(half, sources[j].values.T, { into, alpha: 1 / samples });
    if (i !== j) transpose(into, between(covariance, spans[j], spans[i]));
  });
  return covariance;
}

/** From a function's derivative by Σ to that by each sample of each source. All must have one spacing. */
export function sampleGradients(features: Features, sensitivity: Block, withSelf: boolean): Block {
  const { sources, spans, samples } = features;
  const gradients = zeros(sources.length, samples);
  eachPair(features, withSelf, (i, j) => {
    const half = multiply(between(sensitivity, spans[i], spans[j]), sources[j].values);
    const table = multiply(sources[i].values.T, half, { alpha: (i === j ? 1 : 2) / (samples * sources[i].spacing) });
    addTableSlopes(table, sources[i].signal, sources[j].signal, gradients.row(i), gradients.row(j));
  });
  return gradients;
}
