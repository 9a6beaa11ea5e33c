// Ridge regression on a Gram matrix, with a row of targets for each sample.

import type { Block } from '../../../bindings/block.js';
import { solveTriangularInPlace } from '../../../bindings/factorizations.js';
import { multiply } from '../../../bindings/products.js';
import { columnSums, multiplyEntries, scaleRows } from '../../../bindings/vector.js';
import { identity } from '../../../bindings/workspace.js';
import { factorWithRidge } from '../definite.js';

const BAND = 96;

/** Each row's targets less what the fit without that row gives for it: (R·Y)ᵢ/Rᵢᵢ, for R = (K + ridge·I)⁻¹. */
export function leaveOneOutResiduals(gram: Block, ridge: number, targets: Block): Block {
  const factor = factorWithRidge(gram, ridge);
  const root = identity(gram.rows);
  // U⁻ᵀ is lower triangular, so a band of its columns needs only the corner of U from there on.
  for (let first = 0; first < gram.rows; first += BAND) {
    const rest = gram.rows - first;
    const band = root.rowRange(first, rest).columnRange(first, Math.min(BAND, rest));
    solveTriangularInPlace(factor.rowRange(first, rest).columnRange(first, rest).T, 'upper', band);
  }
  const solution = multiply(root.T, multiply(root, targets));
  const diagonal = columnSums(multiplyEntries(root, root)).read();
  return scaleRows(
    solution,
    diagonal.map((entry) => 1 / entry),
  );
}
