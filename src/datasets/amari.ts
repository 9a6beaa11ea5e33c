import { MercerError, shapeOf } from '../core/errors.js';
import { type MatrixInput, readTable } from '../core/input.js';
import { sumOver } from '../core/lists.js';
import { oneOf, readOptions, type Rules } from '../core/options.js';
import { multiply } from '../linalg/products.js';

export interface AmariOptions {
  /**
   * Papers scale the index differently. With m sources, and `row` and `col` the sums of its two halves:
   * `'kernel-ica'` is (row + col)/2m, from 0 to m − 1; `'normalized'` is (row + col)/(2m(m − 1)), from 0 to 1;
   * `'rows'` is row/(m(m − 1)), from 0 to 1. Default: `'kernel-ica'`.
   */
  readonly scaling?: 'kernel-ica' | 'normalized' | 'rows';
}

const rules: Rules<AmariOptions> = { scaling: oneOf(['kernel-ica', 'normalized', 'rows']) };

function spread(values: Float64Array, place: string): number {
  const largest = values.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  if (largest > 0) return sumOver(values.length, (k) => Math.abs(values[k]) / largest) - 1;
  throw new MercerError(
    'degenerate-data',
    `amariIndex: ${place} of unmixing·mixing is all zeros. Pass matrices of full rank.`,
  );
}

/**
 * How far unmixing·mixing is from a scaled permutation: 0 for a perfect separation. It depends on the rows' scales,
 * so the true sources should have unit variance, as the estimated ones do. Published tables multiply it by 100.
 *
 * @example
 * amariIndex([[1, 0.1], [0.2, 1]], [[1, 0], [0, 1]]); // 0.15
 */
export function amariIndex(unmixing: MatrixInput, mixing: MatrixInput, options?: AmariOptions): number {
  const { scaling = 'kernel-ica' } = readOptions('amariIndex', options, rules);
  const w = readTable('amariIndex: unmixing', unmixing);
  const a = readTable('amariIndex: mixing', mixing);
  if (w.cols !== a.rows || w.rows !== a.cols) {
    throw new MercerError(
      'invalid-input',
      `amariIndex: unmixing is ${shapeOf(w)} and mixing is ${shapeOf(a)}. Pass sources × columns and columns × sources.`,
    );
  }
  const gain = multiply(w, a);
  const m = gain.rows;
  const row = sumOver(m, (i) => spread(gain.row(i), `row ${String(i)}`));
  const col = sumOver(m, (j) => spread(gain.column(j), `column ${String(j)}`));
  if (m === 1) return 0;
  if (scaling === 'rows') return row / (m * (m - 1));
  return (row + col) / (2 * m * (scaling === 'normalized' ? m - 1 : 1));
}
