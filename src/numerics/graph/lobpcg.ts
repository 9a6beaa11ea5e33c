// Knyazev, "Toward the Optimal Preconditioned Eigensolver: Locally Optimal Block Preconditioned Conjugate Gradient
// Method". A block finds repeated eigenvalues, which Lanczos's method does not. Vectors are columns.

import type { Block } from '../../../bindings/block.js';
import { symmetricEigen } from '../../../bindings/factorizations.js';
import { mirrorUpper, multiply, multiplyByOwnTranspose, transpose } from '../../../bindings/products.js';
import { multiplyRows, scaleRows } from '../../../bindings/vector.js';
import { allocate, identity, loadVector, scope, zeros } from '../../../bindings/workspace.js';
import { range } from '../../core/lists.js';
import type { Random } from '../../core/random.js';
import type { Operator, SolverSettings } from './conjugate-gradients.js';

/** Up to this order a full decomposition is quicker. */
const DENSE_ORDER = 100;
/** A direction of the basis with a smaller squared length than this is rounding. */
const DEPENDENT = 1e-13;

export interface Eigenpairs {
  /** Ascending. */
  readonly values: Float64Array;
  /** Order × count, with orthonormal columns. */
  readonly vectors: Block;
  readonly converged: boolean;
  readonly iterations: number;
}

export interface EigenSettings extends SolverSettings {
  /** A residual of this share of the block's last eigenvalue is small enough too. For semidefinite operators. */
  readonly relativeTolerance?: number | undefined;
  /** Writes first guesses into its block, and says whether it did. Default: noise. */
  readonly start?: ((into: Block) => boolean) | undefined;
}

/** Spare vectors speed up the last wanted ones, and fill the sparse product's registers. */
export function blockWidth(count: number): number {
  return 4 * Math.ceil((count + 1 + count / 8) / 4);
}

/** The numbers that `leastEigenpairs` holds at its peak. */
export function eigenMemory(order: number, count: number): number {
  return 7 * order * blockWidth(count) + 100 * blockWidth(count) ** 2;
}

/** The `width` best combinations of the columns of `basis`, as rows. `images` is A·basis. */
function rayleighRitz(basis: Block, images: Block, width: number): { values: Float64Array; mixes: Block } {
  const gram = multiplyByOwnTranspose(basis.T);
  const units = range(gram.rows).map((k) => (gram.get(k, k) > 1e-280 ? 1 / Math.sqrt(gram.get(k, k)) : 0));
  const unitRow = loadVector(units);
  const axes = symmetricEigen(multiplyRows(scaleRows(gram, units), unitRow));
  const dropped = Math.min(gram.rows - width, axes.values.filter((value) => value < DEPENDENT).length);
  const lengths = axes.values.slice(dropped).map((value) => 1 / Math.sqrt(Math.max(value, DEPENDENT)));
  const whitener = multiplyRows(scaleRows(axes.vectors.rowRange(dropped, lengths.length), lengths), unitRow);
  const projected = multiply(multiply(whitener, multiply(basis.T, images)), whitener.T);
  mirrorUpper(projected);
  const { values, vectors } = symmetricEigen(projected);
  return { values: values.slice(0, width), mixes: multiply(vectors.rowRange(0, width), whitener) };
}

function denseEigenpairs(apply: Operator, into: Block): Eigenpairs {
  const matrix = allocate(into.rows, into.rows);
  apply(identity(into.rows), matrix);
  mirrorUpper(matrix);
  const { values, vectors } = symmetricEigen(matrix);
  transpose(vectors.rowRange(0, into.cols), into);
  return { values: values.slice(0, into.cols), vectors: into, converged: true, iterations: 0 };
}

/** The `count` ≤ `order` algebraically least eigenpairs of a symmetric operator. */
export function leastEigenpairs(
  apply: Operator,
  order: number,
  count: number,
  random: Random,
  { tolerance, relativeTolerance = 0, maxIterations, precondition, start, onIteration }: EigenSettings,
): Eigenpairs {
  const [vectors, width] = [allocate(order, count), blockWidth(count)];
  if (order <= Math.max(DENSE_ORDER, 5 * width)) return scope(() => denseEigenpairs(apply, vectors));
  return scope(() => {
    // The basis is the iterate, the preconditioned residual and the last step, side by side.
    const [basis, images] = [allocate(order, 3 * width), allocate(order, 3 * width)];
    const part = (block: Block, first: number, parts = 1): Block => block.columnRange(first * width, parts * width);
    const [x, w, spare] = [part(basis, 0), part(basis, 1), part(images, 1)];
    if (!scope(() => start?.(x))) x.fillWith(() => random.uniform() - 0.5);
    scope(() => apply(x, part(images, 0)));
    for (let iterations = 0; ; iterations++) {
      const parts = Math.min(3, iterations + 1);
      const { values, worst } = scope(() => {
        const { values, mixes } = rayleighRitz(part(basis, 0, parts), part(images, 0, parts), width);
        const unit = identity(width);
        const copy = (from: Block, into: Block): Block => multiply(from, unit, { into });
        multiply(part(basis, 0, parts), mixes.T, { into: part(images, 0) });
        if (parts > 1)
          copy(multiply(part(basis, 1, parts - 1), part(mixes, 1, parts - 1).T, { into: spare }), part(basis, 2));
        // Products are made anew, so that rounding does not build up in them.
        apply(copy(part(images, 0), x), part(images, 0));
        const diagonal = zeros(width, width).fillWith((i, j) => (i === j ? values[i] : 0));
        const residual = copy(part(images, 0), precondition ? spare : w);
        const squares = multiplyByOwnTranspose(multiply(x, diagonal, { into: residual, alpha: -1, beta: 1 }).T);
        return { values, worst: Math.sqrt(Math.max(...range(count).map((k) => squares.get(k, k)))) };
      });
      const converged = worst <= Math.max(tolerance, relativeTolerance * values[width - 1]);
      if (converged || iterations >= maxIterations)
        return {
          values: values.slice(0, count),
          vectors: vectors.assign(x.columnRange(0, count)),
          converged,
          iterations,
        };
      scope(() => {
        precondition?.(spare, w);
        multiply(x, multiply(x.T, w), { into: w, alpha: -1, beta: 1 });
        apply(part(basis, 1, Math.min(2, parts)), part(images, 1, Math.min(2, parts)));
      });
      onIteration?.(iterations + 1);
    }
  });
}
