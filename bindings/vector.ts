// Entrywise work and reductions over blocks. Blocks that are used together have the same shape.

import type { Block } from './block.js';
import { kernels } from './memory.js';
import { allocate, loadVector, scope } from './workspace.js';

/** Calls `kernel` on each row of the blocks, or just once when all of them are contiguous. */
export function eachRun(
  kernel: (length: number, a: number, b: number, c: number) => void,
  a: Block,
  b = a,
  c = a,
): void {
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
    const positions = loadVector(indices);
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

/** Puts the rows in a random order that follows from `uniform`, a number in (0, 1). */
export function shuffleRows(x: Block, uniform: number): Block {
  kernels().shuffleRows(x.rows, x.cols, x.address, x.stride, Math.floor(uniform * 2 ** 52));
  return x;
}

/** Replaces each column by its softmax, and returns a row with the log of each column's sum of exponentials. */
export function softmaxColumns(x: Block): Block {
  const logSums = allocate(1, x.cols);
  kernels().softmaxColumns(x.rows, x.cols, x.address, x.stride, logSums.address);
  return logSums;
}

export function rowSums(x: Block): Float64Array {
  const sums = new Float64Array(x.rows);
  for (let i = 0; i < x.rows; i++) sums[i] = kernels().sum(x.cols, x.rowAddress(i));
  return sums;
}

/** A row with the sum down each column. */
export function columnSums(x: Block): Block {
  const sums = allocate(1, x.cols).fill(0);
  for (let i = 0; i < x.rows; i++) kernels().addScaled(x.cols, 1, x.rowAddress(i), sums.address);
  return sums;
}

/** Subtracts each row's mean from it, and returns the means. */
export function centerRows(x: Block): Float64Array {
  const means = rowSums(x).map((total) => total / x.cols);
  means.forEach((mean, i) => kernels().shiftScale(x.cols, x.rowAddress(i), -mean, 1, x.rowAddress(i)));
  return means;
}

/** A new block with the rows of all the parts. */
export function stackRows(parts: readonly Block[]): Block {
  const stacked = allocate(
    parts.reduce((rows, part) => rows + part.rows, 0),
    parts[0].cols,
  );
  parts.reduce((first, part) => first + stacked.rowRange(first, part.rows).assign(part).rows, 0);
  return stacked;
}

/** Adds column l of `source` to column indices[l] of x. */
export function scatterColumns(x: Block, indices: ArrayLike<number>, source: Block): void {
  scope(() => scatterAt(x, loadVector(indices), source));
}

/** `scatterColumns`, with the indices in one row of the workspace. */
export function scatterAt(x: Block, positions: Block, source: Block): void {
  for (let i = 0; i < x.rows; i++)
    kernels().scatterAdd(positions.cols, positions.address, source.rowAddress(i), x.rowAddress(i));
}

/** How many entries of one row are at least `threshold`. */
export function countAtLeast(x: Block, threshold: number): number {
  return kernels().countAtLeast(x.cols, x.address, threshold);
}
