// The similarities between rows that maximum volume clustering may try.

import type { Block } from '../../../../bindings/block.js';
import { clamp } from '../../../../bindings/entrywise.js';
import { gramTile } from '../../../../bindings/gram.js';
import { loadTransposed } from '../../../../bindings/products.js';
import { elementary, multiplyRows, scale, scaleRows, shiftScale } from '../../../../bindings/vector.js';
import { loadVector } from '../../../../bindings/workspace.js';
import type { Matrix } from '../../../core/matrix.js';
import type { Random } from '../../../core/random.js';
import type { Weighting } from '../../../models/clustering/index.js';
import { localScales, locallyScaled, neighbourGraph } from '../../../numerics/graph/neighbour-graph.js';
import type { Neighbours } from '../../../numerics/neighbours.js';
import { neighbourCounts, type Nodes } from '../nodes.js';
import { meanDistance } from '../selection.js';
import type { MaximumVolumeOptions } from './options.js';
import type { Symmetric } from './symmetric.js';

/** Up to this many rows, all pairs are linked and Q is decomposed. */
export const DENSE_ROWS = 500;
const RELATIVE_BANDWIDTHS = [4, 2, 1, 0.5, 0.25, 0.1];
const FEW_NEIGHBOURS = [3, 4, 5, 6, 7, 8];
/** A large graph on fewer than these falls apart. */
const MORE_NEIGHBOURS = [7, 10, 15];
const GAUSSIAN_NEIGHBOURS = 10;

export interface Recipe {
  readonly similarity: 'gaussian' | 'local' | 'cosine';
  readonly links: 'all' | 'either' | 'mutual';
  /** For a Gaussian on all pairs, only how many vote on a new row. */
  readonly neighbours: number;
  /** σ in the nodes' space. */
  readonly width?: number;
}

const listed = (values: number | readonly number[]): number[] =>
  typeof values === 'number' ? [values] : Array.from(values);

export function recipesFor({ points, unit }: Nodes, options: MaximumVolumeOptions, random: Random): Recipe[] {
  const { bandwidth, relativeBandwidth, neighbours } = options;
  const { similarity = (bandwidth ?? relativeBandwidth) ? 'gaussian' : 'local' } = options;
  const { links = similarity === 'cosine' || points.rows > DENSE_ROWS ? 'either' : 'all' } = options;
  const withCounts = (kind: Recipe['similarity'], usual: number | readonly number[]): Recipe[] =>
    neighbourCounts(neighbours ?? usual, points.rows).map((k) => ({ similarity: kind, links, neighbours: k }));
  const counts = links === 'all' || points.rows <= DENSE_ROWS ? FEW_NEIGHBOURS : MORE_NEIGHBOURS;
  if (similarity === 'local' || similarity === 'cosine') return withCounts(similarity, counts);
  const [multiples, base] = bandwidth
    ? [bandwidth, unit]
    : [relativeBandwidth ?? RELATIVE_BANDWIDTHS, meanDistance(points, random)];
  return withCounts('gaussian', GAUSSIAN_NEIGHBOURS)
    .slice(0, links === 'all' ? 1 : undefined)
    .flatMap((recipe) =>
      listed(multiples).map((multiple) => ({ ...recipe, width: Math.min(1e100, Math.max(1e-100, multiple * base)) })),
    );
}

function allPairs(points: Matrix, scales: Float64Array | undefined): Block {
  const columns = loadTransposed(points);
  const squares = gramTile({ kind: 'squaredDistance' }, columns, columns);
  if (!scales) return clamp(shiftScale(squares, -2, -0.5), 0);
  const inverses = scales.map((width) => 1 / Math.max(1e-100, width));
  return elementary('exp', scale(multiplyRows(scaleRows(squares, inverses), loadVector(inverses)), -0.5));
}

/** W, with 1 on its diagonal, and the same rule for new rows. Under the cosine the points have length 1. */
export function similarities(
  points: Matrix,
  found: Neighbours,
  recipe: Recipe,
): { w: Symmetric; weighting: Weighting } {
  const { similarity, links, neighbours, width } = recipe;
  const fixed = width === undefined ? undefined : new Float64Array(points.rows).fill(width);
  const scales = similarity === 'local' ? localScales(found, neighbours) : fixed;
  const weight = scales ? locallyScaled(scales) : (_i: number, _j: number, distance: number) => 1 - distance ** 2 / 2;
  return {
    w:
      links === 'all'
        ? allPairs(points, scales)
        : neighbourGraph(found, { count: neighbours, mutual: links === 'mutual', diagonal: 1, weight }),
    weighting: { kind: similarity, neighbours, scales },
  };
}
