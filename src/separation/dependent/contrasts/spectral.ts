// Entropy rates of stationary Gaussian time series, from their spectral densities F_k = V·f_k·Vᵀ (section 8).

import type { Block } from '../../../../bindings/block.js';
import { divideEntries } from '../../../../bindings/entrywise.js';
import { multiply } from '../../../../bindings/products.js';
import { addScaled, dot, elementary, multiplyEntries } from '../../../../bindings/vector.js';
import { allocate, scope, zeros } from '../../../../bindings/workspace.js';
import { entropyWeight, fromEntropies, priceOf, type TreeContrast } from './contrast.js';
import { estimateSpectra } from './spectra.js';

const UNIT_ENTROPY = 0.5 * Math.log(4 * Math.PI ** 2 * Math.E);

interface Source {
  readonly row: Block;
  /** Signals × frequencies: the real and imaginary parts of its cross-spectrum with each white signal. */
  readonly parts: readonly Block[];
  readonly power: Block;
  readonly entropy: number;
}

const product = (x: Block, y: Block): Block => multiplyEntries(x, y, allocate(1, x.cols));
const quotient = (x: Block, y: Block): Block => divideEntries(x, y, allocate(1, x.cols));

/** F_uu·F_vv − |F_uv|² at each frequency. */
function determinants(a: Source, b: Source): Block {
  return a.parts.reduce(
    (rest, part) => {
      const cross = multiply(b.row, part);
      return addScaled(rest, -1, multiplyEntries(cross, cross));
    },
    product(a.power, b.power),
  );
}

export function spectralContrast(white: Block, smoothing?: number): TreeContrast<Source> {
  const { real, imaginary, weights, noise } = estimateSpectra(white, smoothing);
  const halfMeanLog = (values: Block): number => dot(weights, elementary('log', values, allocate(1, values.cols))) / 2;

  /** Adds the derivative of H_ab by the row of a. */
  const addJointSlope = (a: Source, b: Source, into: Block): void => {
    const shares = quotient(weights, determinants(a, b));
    multiply(product(shares, b.power), a.parts[0].T, { into, beta: 1 });
    for (const part of b.parts) multiply(product(shares, multiply(a.row, part)), part.T, { into, alpha: -1, beta: 1 });
  };

  return {
    ...fromEntropies<Source>((a, b) => 2 * UNIT_ENTROPY + scope(() => halfMeanLog(determinants(a, b)))),
    // The second term is the information that the estimate shows between independent series.
    chance: priceOf(8, white.cols) + noise / 2,
    source(row) {
      const parts = [real, imaginary].map((part) =>
        allocate(white.rows, weights.cols).write(multiply(row, part).read()),
      );
      const power = multiply(row, parts[0]);
      return { row, parts, power, entropy: UNIT_ENTROPY + halfMeanLog(power) };
    },
    gradient(sources, edges) {
      const gradient = zeros(sources.length, white.rows);
      sources.forEach(({ parts, power }, u) =>
        multiply(quotient(weights, power), parts[0].T, { into: gradient.row(u), alpha: entropyWeight(u, edges) }),
      );
      for (const [u, v] of edges) {
        addJointSlope(sources[u], sources[v], gradient.row(u));
        addJointSlope(sources[v], sources[u], gradient.row(v));
      }
      return gradient;
    },
  };
}
