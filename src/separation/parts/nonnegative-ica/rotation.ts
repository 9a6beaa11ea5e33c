// The two solvers that lower J(W) = Σ E[min(y, 0)²], where y = W·z and z = white + mean.

import type { Block } from '../../../../bindings/block.js';
import { solveInPlace } from '../../../../bindings/factorizations.js';
import { indicateRange, negativePart } from '../../../../bindings/parts.js';
import { multiply, multiplyByOwnTranspose } from '../../../../bindings/products.js';
import { addScaled, dot, largestMagnitude, multiplyEntries, scale, scaleRows } from '../../../../bindings/vector.js';
import { allocate, clone, identity, scope, zeros } from '../../../../bindings/workspace.js';
import { sumOf } from '../../../core/lists.js';
import type { Descent } from '../../../numerics/optimize/descent.js';
import { eachSourceTile } from '../tiles.js';

/** Whitened data with their mean left in, held as its two terms. */
export interface Cone {
  readonly white: Block;
  /** One row. */
  readonly mean: Block;
}

export interface Stopping {
  readonly maxIterations: number;
  readonly tolerance: number;
  readonly onIteration: (done: number) => void;
}

/** A cost below this is rounding. */
const NO_COST = 1e-24;
const LONGEST_TURN = 0.5;
const SHORTEST_STEP = 1e-6;

export function sourceMeans(w: Block, { mean }: Cone): Float64Array {
  return scope(() => multiply(mean, w.T).read());
}

/** Negates the rows whose source has a negative mean. */
export function facePositive(w: Block, cone: Cone): Block {
  return scaleRows(
    w,
    sourceMeans(w, cone).map((mean) => (mean < 0 ? -1 : 1)),
  );
}

/** Each source's term of J. `visit` sees each tile of the sources with its negative part. */
export function negativeEnergies(w: Block, cone: Cone, visit?: (y: Block, negative: Block) => void): Float64Array {
  return scope(() => {
    const [means, sums] = [sourceMeans(w, cone), zeros(w.rows, 3)];
    eachSourceTile(w, cone.white, (y) => {
      const negative = negativePart(y, means, sums);
      visit?.(y, negative);
    });
    return scale(sums.columnRange(0, 1), 1 / cone.white.cols).read();
  });
}

/** J, and the skew matrix of Newton's step for each plane of rotation taken alone. */
function newtonTurn(w: Block, cone: Cone): { value: number; turn: Float64Array } {
  return scope(() => {
    const [slopes, bends] = [zeros(w.rows, w.rows), zeros(w.rows, w.rows)];
    const energies = negativeEnergies(w, cone, (y, negative) => {
      multiply(negative, y.T, { into: slopes, beta: 1 });
      const below = indicateRange(y, -Infinity, -Number.MIN_VALUE, negative);
      multiply(below, multiplyEntries(y, y).T, { into: bends, beta: 1 });
    });
    const turn = allocate(w.rows, w.rows).fillWith(
      (i, j) => (slopes.get(j, i) - slopes.get(i, j)) / (bends.get(i, j) + bends.get(j, i) + 1e-12 * cone.white.cols),
    );
    return { value: sumOf(energies), turn: scale(turn, Math.min(1, LONGEST_TURN / largestMagnitude(turn))).read() };
  });
}

/** Cayley's rotation: into = (I − t·B/2)⁻¹·(I + t·B/2)·W. */
function turnBy(w: Block, turn: Float64Array, t: number, into: Block): Block {
  scope(() => {
    const b = allocate(w.rows, w.rows).write(turn);
    multiply(b, w, { into: into.assign(w), alpha: t / 2, beta: 1 });
    solveInPlace(addScaled(identity(w.rows), -t / 2, b), into);
  });
  return into;
}

/** Minimises J over orthogonal W, in place. */
export function minimizeNegativity(w: Block, cone: Cone, { maxIterations, tolerance, onIteration }: Stopping): Descent {
  const trial = clone(w);
  let at = newtonTurn(facePositive(w, cone), cone);
  for (let iterations = 1; iterations <= maxIterations; iterations++) {
    const { value, turn } = at;
    let lowered = false;
    for (let t = 1; !lowered && value >= NO_COST && t >= SHORTEST_STEP; t /= 2) {
      at = newtonTurn(facePositive(turnBy(w, turn, t, trial), cone), cone);
      lowered = at.value < value;
    }
    if (!lowered) return { converged: true, iterations: iterations - 1, value };
    w.assign(trial);
    onIteration(iterations);
    if (value - at.value < tolerance * value) return { converged: true, iterations, value: at.value };
  }
  return { converged: false, iterations: maxIterations, value: at.value };
}

/** Plumbley and Oja's rule W ← W + η·(E[y⁺zᵀ] − E[y⁺y⁺ᵀ]·W), in place. W is orthogonal only in the limit. */
export function nonnegativePCA(w: Block, cone: Cone, { maxIterations, tolerance, onIteration }: Stopping): Descent {
  const { white, mean } = cone;
  // The largest eigenvalue of E[zzᵀ] = I + meanᵀ·mean.
  const rate = 0.5 / (1 + dot(mean, mean));
  let [iterations, converged] = [0, false];
  while (!converged && iterations < maxIterations) {
    converged = scope(() => {
      // y⁺ is minus the negative part of −y.
      const flipped = scale(clone(w), -1);
      const [means, sums] = [sourceMeans(flipped, cone), zeros(w.rows, 3)];
      const [change, squares] = [zeros(w.rows, w.rows), zeros(w.rows, w.rows)];
      eachSourceTile(flipped, white, (y, tile) => {
        const part = negativePart(y, means, sums);
        multiply(part, tile.T, { into: change, alpha: -1, beta: 1 });
        multiplyByOwnTranspose(part, { into: squares, beta: 1 });
      });
      multiply(sums.columnRange(2, 1), mean, { into: change, alpha: -1, beta: 1 });
      scale(multiply(squares, w, { into: change, alpha: -1, beta: 1 }), rate / white.cols);
      addScaled(w, 1, change);
      return Math.sqrt(dot(change, change)) < tolerance;
    });
    onIteration(++iterations);
  }
  return { converged, iterations, value: sumOf(negativeEnergies(w, cone)) };
}
