import { MercerError, shapeOf } from '../core/errors.js';
import { type MatrixInput, readTable } from '../core/input.js';
import { sumOf } from '../core/lists.js';
import { svd } from '../linalg/decompositions.js';
import { multiply } from '../linalg/products.js';

/**
 * How nearly whitener·mixing is a multiple of an orthogonal matrix: (Σσ)²/(m·Σσ²) over its m singular values, from
 * 1/m to 1 for a perfect whitening. The sources must have equal variances.
 *
 * @example
 * whiteningIndex(betaWhitening(data).unmixing, mixing);
 */
export function whiteningIndex(whitener: MatrixInput, mixing: MatrixInput): number {
  const t = readTable('whiteningIndex: whitener', whitener);
  const a = readTable('whiteningIndex: mixing', mixing);
  if (t.cols !== a.rows || t.rows !== a.cols) {
    throw new MercerError(
      'invalid-input',
      `whiteningIndex: whitener is ${shapeOf(t)} and mixing is ${shapeOf(a)}. Pass sources × columns and columns × sources.`,
    );
  }
  const { values } = svd(multiply(t, a));
  if (values[0] === 0)
    throw new MercerError(
      'degenerate-data',
      'whiteningIndex: whitener·mixing is all zeros. Pass matrices of full rank.',
    );
  const relative = values.map((value) => value / values[0]);
  return sumOf(relative) ** 2 / (relative.length * sumOf(relative.map((value) => value ** 2)));
}
