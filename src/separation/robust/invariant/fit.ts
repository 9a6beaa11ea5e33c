// One fit of invariant coordinates, to the data or to a bootstrap sample of them.

import type { Block } from '../../../../bindings/block.js';
import { multiply } from '../../../../bindings/products.js';
import { multiplyRows } from '../../../../bindings/vector.js';
import { loadVector } from '../../../../bindings/workspace.js';
import type { Reporter } from '../../../core/diagnostics.js';
import { sumOver } from '../../../core/lists.js';
import type { Frame } from '../frame.js';
import {
  type Coordinates,
  plainCoordinates,
  sparseCoordinates,
  type SparseCoordinates,
  thresholdedCoordinates,
} from './coordinates.js';
import { type InvariantOptions, perComponent } from './options.js';
import { FEW_PAIRS, fitScatter, type ScatterName } from './scatters.js';

const MOST_ROWS_FOR_ALL_PAIRS = 2000;

export const DEFAULT_SCATTERS = ['t', 'huber'] as const;

/** `unmixing` acts on the frame's signals divided by `scales`. */
export interface InvariantFit extends SparseCoordinates {
  /** The plain loadings, for the signals divided by `scales`. */
  readonly loadings: Block;
  readonly scales: Float64Array;
}

export function isSparse({ nonzeros, regularization }: InvariantOptions): boolean {
  return nonzeros !== undefined || regularization !== undefined;
}

function select(
  plain: Coordinates,
  components: number,
  options: InvariantOptions,
  report: Reporter,
): SparseCoordinates {
  const { nonzeros, regularization, selection = 'last', maxIterations = 500, tolerance = 1e-6 } = options;
  const onIteration = (iterations: number): void => report('sparse components', iterations, maxIterations);
  const settings = { maxIterations, tolerance, onIteration };
  if (regularization !== undefined) {
    const stops = perComponent('regularization', regularization, components).map((penalty) => ({ penalty }));
    return sparseCoordinates(plain, stops, settings);
  }
  const counts = perComponent('nonzeros', nonzeros ?? plain.unmixing.cols, components);
  if (nonzeros === undefined || selection === 'threshold') return thresholdedCoordinates(plain, counts);
  return sparseCoordinates(
    plain,
    counts.map((most) => ({ nonzeros: most, knot: selection })),
    settings,
  );
}

/** `points` are the frame's, in a random order. Gives the name of a scatter that is singular, if one is. */
export function fitInvariant(
  frame: Frame,
  points: Block,
  options: InvariantOptions,
  report: Reporter,
): InvariantFit | ScatterName {
  const { scatters = DEFAULT_SCATTERS, degreesOfFreedom = 1, huberQuantile = 0.9, standardize = true } = options;
  const {
    maxIterations = 200,
    tolerance = 1e-6,
    pairs = points.cols > MOST_ROWS_FOR_ALL_PAIRS ? FEW_PAIRS : 'all',
  } = options;
  const settings = {
    degreesOfFreedom,
    huberQuantile,
    reach: pairs === 'all' ? points.cols : pairs,
    maxIterations,
    tolerance,
    onIteration: (name: ScatterName, iterations: number) => report(`${name} scatter`, iterations, maxIterations),
  };
  const first = fitScatter(scatters[0], points, settings);
  if (first === undefined) return scatters[0];
  const second = fitScatter(scatters[1], points, settings);
  if (second === undefined) return scatters[1];

  const white = plainCoordinates(first.whitener, second.whitener);
  const loadings = multiply(white.loadings, frame.loadings);
  const scales = frame.units.map((unit, j) =>
    standardize ? Math.sqrt(sumOver(loadings.rows, (k) => loadings.get(k, j) ** 2)) || 1 : 1 / unit,
  );
  const plain = {
    unmixing: multiplyRows(multiply(white.unmixing, frame.whitener), loadVector(scales)),
    loadings: multiplyRows(loadings, loadVector(scales.map((value) => 1 / value))),
    values: white.values,
  };
  const found = select(plain, Math.min(options.components ?? points.rows, points.rows), options, report);
  const stages = [first, second, found];
  return {
    ...found,
    loadings,
    scales,
    converged: stages.every(({ converged }) => converged),
    iterations: Math.max(...stages.map(({ iterations }) => iterations)),
  };
}
