// Entrywise work and reductions over blocks. Blocks that are used together have the same shape.

import type { Block } from './block.js';
import { kernels } from './memory.js';
import { allocate, scope } from './workspace.js';

/** Calls `kernel` on each row of the blocks, or just once when all of them are contiguous. */
function eachRun(kernel: (length: number, a: number, b: number, c: number) => void, a: Block, b = a, c = a): void {
  const contiguous = a.stride === a.cols && b.stride === a.cols && c.stride === a.cols;
  const [runs, length] = contiguous ? a.runs() : [a.rows, a.cols];
  for (let i = 0; i < runs; i++) kernel(length, a.rowAddress(i), b.rowAddress(i), c.rowAddress(i));
}

/** into = (x + shift)·factor. */
export function shiftScale(x: Block, shift: number, factor: number, into = x): Block {
  eachRun(
    (n, from, to) => {
      kernels().shiftScale(n, from, shift, factor, to);
    },
    x,
    into,
  );
  return into;
}

/** x = factor·x. */
export function scale(x: Block, factor: number): Block {
  return shiftScale(x, 0, factor);
}

/** Multiplies row i of x by factors[i]. */
export function scaleRows(x: Block, factors: ArrayLike<number>): Block {
  for (let i = 0; i < x.rows; i++) kernels().shiftScale(x.cols, x.rowAddress(i), 0, factors[i], x.rowAddress(i));
  return x;
}

/** y = y + factor·x. */
export function addScaled(y: Block, factor: number, x: Block): Block {
  eachRun(
    (n, from, to) => {
      kernels().addScaled(n, factor, from, to);
    },
    x,
    y,
  );
  return y;
}

/** Adds factor·vector to every row of x. */
export function addToRows(x: Block, factor: number, vector: Block): Block {
  kernels().addToRows(x.rows, x.cols, factor, vector.address, x.address, x.stride);
  return x;
}

/** into = x∘y. */
export function multiplyEntries(x: Block, y: Block, into = x): Block {
  eachRun(kernels().multiplyEntries, x, y, into);
  return into;
}

/** into = exp x, log x or tanh x. */
export function elementary(name: 'exp' | 'log' | 'tanh', x: Block, into = x): Block {
  eachRun(kernels()[`${name}F64`], x, into);
  return into;
}

export function sum(x: Block): number {
  let total = 0;
  eachRun((n, address) => (total += kernels().sum(n, address)), x);
  return total;
}

/** The sum of x∘y. */
export function dot(x: Block, y: Block): number {
  let total = 0;
  eachRun((n, left, right) => (total += kernels().dot(n, left, right)), x, y);
  return total;
}

export function extremes(x: Block): { least: number; greatest: number } {
  return scope(() => {
    const pair = allocate(1, 2);
    let least = Infinity;
    let greatest = -Infinity;
    eachRun((n, address) => {
      kernels().extremes(n, address, pair.address);
      least = Math.min(least, pair.get(0, 0));
      greatest = Math.max(greatest, pair.get(0, 1));
    }, x);
    return { least, greatest };
  });
}

export function largestMagnitude(x: Block): number {
  const { least, greatest } = extremes(x);
  return Math.max(-least, greatest);
}

/** A new block with the columns of x at `indices`. */
export function gatherColumns(x: Block, indices: ArrayLike<number>): Block {
  const gathered = allocate(x.rows, indices.length);
  scope(() => {
    const positions = allocate(1, indices.length);
    positions.view().set(indices);
    for (let i = 0; i < x.rows; i++) {
      kernels().gather(indices.length, positions.address, x.rowAddress(i), gathered.rowAddress(i));
    }
  });
  return gathered;
}

/** A new block with the rows of x at `indices`. */
export function gatherRows(x: Block, indices: readonly number[]): Block {
  const gathered = allocate(indices.length, x.cols);
  indices.forEach((index, i) => gathered.row(i).assign(x.row(index)));
  return gathered;
}

/** A power of four near `magnitude`. Dividing by it, or by its root, is exact and cannot overflow. */
export function exactUnit(magnitude: number): number {
  return magnitude === 0 ? 1 : 4 ** Math.max(-510, Math.min(510, Math.round(Math.log2(magnitude) / 2)));
}

/** Divides x by a power of four that brings its largest entry near 1, and returns that power. */
export function normalizeMagnitude(x: Block): number {
  const unit = exactUnit(largestMagnitude(x));
  scale(x, 1 / unit);
  return unit;
}

/** The two middle ones of the positive entries of a row (one twice, for an odd count), if any. The row is spoilt. */
export function middlePositives(x: Block): [number, number] | undefined {
  const count = kernels().keepPositive(x.cols, x.address);
  if (count === 0) return undefined;
  const upper = kernels().selectRank(count, x.address, count >> 1);
  return [count % 2 === 1 ? upper : extremes(x.columnRange(0, count / 2)).greatest, upper];
}

/** Multiplies every row of x by `vector`, entry by entry. */
export function multiplyRows(x: Block, vector: Block, into = x): Block {
  for (let i = 0; i < x.rows; i++)
    kernels().multiplyEntries(x.cols, x.rowAddress(i), vector.address, into.rowAddress(i));
  return into;
}
