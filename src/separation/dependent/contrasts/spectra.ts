// The matrix of spectral densities of white signals, from their smoothed periodogram (section 8).

import type { Block } from '../../../../bindings/block.js';
import { divideEntries } from '../../../../bindings/entrywise.js';
import { multiply, multiplyByOwnTranspose, transpose } from '../../../../bindings/products.js';
import {
  addScaled,
  elementary,
  gatherColumns,
  multiplyEntries,
  multiplyRows,
  scale,
  shiftScale,
  sum,
} from '../../../../bindings/vector.js';
import { allocate, loadVector, scope } from '../../../../bindings/workspace.js';
import { argMin, range, sumOf } from '../../../core/lists.js';
import { fourierTransform } from '../../../numerics/fourier.js';

const RIDGE = 1e-4;
const FEWEST_FREQUENCIES = 33;
export const MOST_FREQUENCIES = 257;
/** How many frequencies judge a width of the window. */
const MOST_JUDGES = 2048;

export interface Spectra {
  /** Entry (i, j) of the density at frequency k is in row i and column j·frequencies + k. */
  readonly real: Block;
  readonly imaginary: Block;
  /** Each frequency's weight in a mean over the whole circle. They run from 0 to π. */
  readonly weights: Block;
  /** The sum of the squared weights of the window: one over the number of terms that it averages. */
  readonly noise: number;
}

function reachOf(width: number, n: number): number {
  return Math.max(1, Math.min(Math.ceil(3 * width), (n - 1) >> 1));
}

function windowOf(width: number, reach: number, keepCentre: boolean): Float64Array {
  const window = new Float64Array(2 * reach + 1).map((_, j) => Math.exp(-(((j - reach) / width) ** 2)));
  if (!keepCentre) window[reach] = 0;
  const total = sumOf(window);
  return window.map((weight) => weight / total);
}

function circularRange(x: Block, first: number, length: number): Block {
  return gatherColumns(
    x,
    new Float64Array(length).map((_, j) => (first + j + x.cols) % x.cols),
  );
}

/** Whittle's loss of each signal's own spectrum, when each term of the periodogram is predicted from the others. */
function predictionLoss(power: Block, width: number): number {
  const half = power.cols >> 1;
  const reach = reachOf(width, power.cols);
  const window = loadVector(windowOf(width, reach, false));
  const padded = circularRange(power, -reach, half + 2 * reach + 1);
  const count = Math.min(half, MOST_JUDGES);
  const judges = range(count).map((k) => 1 + Math.floor((k * half) / count));
  const predicted = allocate(count, power.rows);
  judges.forEach((j, k) => multiply(window, padded.columnRange(j, window.cols).T, { into: predicted.row(k) }));
  shiftScale(predicted, RIDGE, 1);
  return sum(divideEntries(transpose(gatherColumns(power, judges)), predicted)) + sum(elementary('log', predicted));
}

function chooseWidth(transform: Block): number {
  const m = transform.rows / 2;
  const squares = multiplyEntries(transform, transform, allocate(transform.rows, transform.cols));
  const power = addScaled(squares.rowRange(0, m), 1, squares.rowRange(m, m));
  const widths = [0.25, 0.5, 1, 2, 4].map((factor) => factor * Math.sqrt(transform.cols));
  return widths[argMin(widths.map((width) => scope(() => predictionLoss(power, width))))];
}

/** @param smoothing The width p of the window exp(−j²/p²), in terms of the periodogram. */
export function estimateSpectra(white: Block, smoothing?: number): Spectra {
  const { rows: m, cols: n } = white;
  const transform = scale(fourierTransform(white), 1 / Math.sqrt(2 * Math.PI * n));
  const width = smoothing ?? scope(() => chooseWidth(transform));
  const reach = reachOf(width, n);
  const window = windowOf(width, reach, true);
  const roots = loadVector(window.map(Math.sqrt));
  // Frequencies further apart than the window is wide would leave most of a long series unread.
  const count = Math.max(FEWEST_FREQUENCIES, Math.min(MOST_FREQUENCIES, 1 + Math.ceil(n / (2 * width))));
  const [real, imaginary] = [allocate(m, m * count), allocate(m, m * count)];
  for (let k = 0; k < count; k++) {
    scope(() => {
      const centre = Math.round((k * n) / (2 * (count - 1)));
      const products = multiplyByOwnTranspose(
        multiplyRows(circularRange(transform, centre - reach, window.length), roots),
      );
      for (let i = 0; i < m; i++) {
        for (let j = 0; j < m; j++) {
          real.set(i, j * count + k, products.get(i, j) + products.get(m + i, m + j) + (i === j ? RIDGE : 0));
          imaginary.set(i, j * count + k, products.get(m + i, j) - products.get(i, m + j));
        }
      }
    });
  }
  const weights = loadVector(range(count).map((k) => (k === 0 || k === count - 1 ? 0.5 : 1) / (count - 1)));
  return { real, imaginary, weights, noise: sumOf(window.map((weight) => weight ** 2)) };
}
