import type { Block } from '../../../../bindings/block.js';
import { multiplyByOwnTranspose } from '../../../../bindings/products.js';
import { centerRows, elementary, multiplyEntries } from '../../../../bindings/vector.js';
import { identity } from '../../../../bindings/workspace.js';
import type { Warning } from '../../../core/diagnostics.js';
import { range } from '../../../core/lists.js';
import { normalizeRows } from '../../../numerics/orthogonal.js';
import { measureShapes, warnOfGaussianShapes } from '../../shapes.js';

/** In standard errors. Among a thousand pairs of independent components, one call in 2,000 would pass it. */
const DEPENDENT_BEYOND = 5;

/** Sources with equal eigenvalues stay mixed, and then their sizes rise and fall together. Spoils the scores. */
export function mixtureWarnings(scores: Block): Warning[] {
  const gaussian = warnOfGaussianShapes(measureShapes(identity(scores.rows), scores));
  const sizes = elementary('tanh', scores);
  centerRows(multiplyEntries(sizes, sizes));
  normalizeRows(sizes);
  const correlations = multiplyByOwnTranspose(sizes);
  const isMixed = (i: number, j: number): boolean =>
    i !== j && Math.abs(correlations.get(i, j)) * Math.sqrt(scores.cols) > DEPENDENT_BEYOND;
  const mixed = range(scores.rows).filter((i) => range(scores.rows).some((j) => isMixed(i, j)));
  if (mixed.length === 0) return gaussian;
  const message =
    `Components ${mixed.join(', ')} still depend on each other. Two scatters cannot separate sources with equally ` +
    'heavy tails. Try robustICA.';
  return [...gaussian, { code: 'dependent-sources', message }];
}
