// Each form of SMIR is ridge regression on features G, whose j-th coefficient has the penalty ε + κ·roughness[j].
// The features depend on the bandwidth alone, so one decomposition serves the whole grid of γ and ε.

import type { Block } from '../../../bindings/block.js';
import { clamp, divideEntries, squareRoots } from '../../../bindings/entrywise.js';
import { symmetricEigen } from '../../../bindings/factorizations.js';
import { multiply, multiplyByOwnTranspose } from '../../../bindings/products.js';
import { columnSums, extremes, gatherColumns, multiplyRows, scaleRows } from '../../../bindings/vector.js';
import { allocate, clone, loadVector, zeros } from '../../../bindings/workspace.js';
import { MercerError } from '../../core/errors.js';
import { leadingEigen } from '../../numerics/definite.js';
import type { Kernel } from '../../numerics/kernel/kernels.js';
import { eachTile } from '../../numerics/tiles.js';

export const TILE = 512;

export interface Form {
  readonly roughness: Float64Array;
  /** Features × the rows asked for. */
  readonly featuresAt: (rows: readonly number[]) => Block;
  /** Turns coefficients (features × classes) into weights of the kernel (centres × classes). */
  readonly weightsOf: (coefficients: Block) => Block;
  /** One row: each centre's kernel, summed over all rows. */
  readonly masses: Block;
}

/** Points and centres have been prepared for the kernel. */
export type FormMaker = (kernel: Kernel, points: Block, centres: Block) => Form;

function kernelValues(kernel: Kernel, a: Block, b: Block): Block {
  const values = allocate(a.cols, b.cols);
  kernel.tile(a, b, values);
  const { least, greatest } = extremes(values);
  if (least >= 0) return clamp(values, 1e-100 * greatest);
  throw new MercerError(
    'invalid-option',
    "smir: the kernel has negative values, so the problem is not convex. Use one that has none, such as 'gaussian'.",
  );
}

function spectrumOf(gram: Block, cutoff: number): { values: Float64Array; vectors: Block } {
  const spectrum = leadingEigen(gram, cutoff);
  if (spectrum.values.length > 0) return spectrum;
  throw new MercerError('degenerate-data', "smir: the kernel is 0 everywhere. Use another, such as 'gaussian'.");
}

const powers = (values: Float64Array, exponent: number): Float64Array => values.map((value) => value ** exponent);
const slack = (values: Float64Array): Float64Array => values.map((value) => Math.max(0, 1 - value));

/** Equation (4.15), with G = Pᵀ·D^(−1/2)·K^(1/2) for the eigenvectors P of D^(−1/2)·K·D^(−1/2). */
export const exactForm: FormMaker = (kernel, points) => {
  const gram = kernelValues(kernel, points, points);
  const masses = columnSums(gram);
  const factors = powers(masses.read(), -0.5);
  const { values, vectors } = spectrumOf(gram, 1e-12);
  const smooth = symmetricEigen(multiplyRows(scaleRows(gram, factors), loadVector(factors)));
  const rotation = multiplyRows(smooth.vectors, loadVector(factors));
  return {
    roughness: slack(smooth.values),
    featuresAt: (rows) =>
      multiply(rotation, multiply(vectors.T, scaleRows(gatherColumns(vectors, rows), powers(values, 0.5)))),
    weightsOf: (coefficients) =>
      multiply(vectors.T, scaleRows(multiply(vectors, multiply(rotation.T, coefficients)), powers(values, -0.5))),
    masses,
  };
};

/** Remark 1's model kᵀα, whose λ must exceed κ·‖K‖². ε is the excess. */
export const plainForm: FormMaker = (kernel, points) => {
  const gram = kernelValues(kernel, points, points);
  const { values, vectors } = spectrumOf(gram, 1e-14);
  return {
    roughness: values.map((value) => values[values.length - 1] ** 2 - value ** 2),
    featuresAt: (rows) => scaleRows(gatherColumns(vectors, rows), values),
    weightsOf: (coefficients) => multiply(vectors.T, coefficients),
    masses: columnSums(gram),
  };
};

/** The exact form on Nyström's K ≈ ZᵀZ, with the rows streamed. */
export const lowRankForm: FormMaker = (kernel, points, centres) => {
  const inner = spectrumOf(kernelValues(kernel, centres, centres), 1e-10);
  const whitening = scaleRows(inner.vectors, powers(inner.values, -0.5));
  const masses = allocate(1, centres.cols);
  kernel.times(centres, points, allocate(1, points.cols).fill(1), masses);
  const total = multiply(masses, whitening.T);
  const [plain, damped] = [zeros(whitening.rows, whitening.rows), zeros(whitening.rows, whitening.rows)];
  eachTile(points.cols, TILE, (first, size) => {
    const z = multiply(whitening, kernelValues(kernel, centres, points.columnRange(first, size)));
    multiplyByOwnTranspose(z, { into: plain, beta: 1 });
    // A true degree is at least the row's kernel with itself, which an approximate one may miss.
    const [degrees, own] = [multiply(total, z), allocate(1, size)];
    kernel.diagonal(points.columnRange(first, size), own);
    const roots = squareRoots(clamp(degrees, Math.max(1e-100, extremes(own).least)));
    multiplyByOwnTranspose(multiplyRows(z, divideEntries(own.fill(1), roots)), { into: damped, beta: 1 });
  });
  // With ZZᵀ = RᵀER and V = E^(−1/2)RZ, V·D⁻¹·Vᵀ = UᵀU. The nonzero spectrum of D^(−1/2)KD^(−1/2) is that of UEUᵀ.
  const { values, vectors } = spectrumOf(plain, 1e-12);
  const toUnit = scaleRows(clone(vectors), powers(values, -0.5));
  const overlap = spectrumOf(multiply(multiply(toUnit, damped), toUnit.T), 0);
  const root = scaleRows(overlap.vectors, powers(overlap.values, 0.5));
  const smooth = symmetricEigen(multiplyByOwnTranspose(multiplyRows(clone(root), loadVector(powers(values, 0.5)))));
  const map = multiply(multiply(multiply(smooth.vectors, root), vectors), whitening);
  return {
    roughness: slack(smooth.values),
    featuresAt: (rows) => multiply(map, kernelValues(kernel, centres, gatherColumns(points, rows))),
    weightsOf: (coefficients) => multiply(map.T, coefficients),
    masses,
  };
};
