// The workspace: a stack in linear memory. Blocks are allocated inside a scope and all end with it.

import { Block } from './block.js';
import { MercerError } from './errors.js';
import { ensureMemory, formatBytes, kernels, memoryLimit, releaseLargeMemory, reuseLargeMemory } from './memory.js';

const CACHE_LINE = 64;

/** Lets the tests watch the workspace, to surround blocks with guards and to poison unused memory. */
export interface Inspector {
  /** Extra elements at the end of each row, and before and after each block. */
  readonly margin: number;
  allocated(block: Block): void;
  /** The blocks from `address` on are about to end. */
  releasing(address: number): void;
}

let inspector: Inspector | undefined;
let depth = 0;
let bottom = 0;
let top = 0;
/** The bytes that the next outermost scope was said to need. */
let announced = 0;

export function inspectWorkspace(next: Inspector | undefined): void {
  inspector = next;
}

/** Bytes held by open scopes. */
export function workspaceInUse(): number {
  return top - bottom;
}

function alignUp(address: number): number {
  return Math.ceil(address / CACHE_LINE) * CACHE_LINE;
}

/**
 * Runs `work`, then frees what it allocated, also when it throws. Scopes nest, so a callback may call the library
 * again. The result must not refer to a block allocated inside.
 */
export function scope<Result>(work: () => Result): Result {
  if (depth === 0) {
    reuseLargeMemory(announced);
    announced = 0;
    top = bottom = alignUp(kernels().workspaceStart());
  }
  const mark = top;
  depth++;
  try {
    return work();
  } finally {
    top = mark;
    depth--;
    inspector?.releasing(mark);
    if (depth === 0) releaseLargeMemory();
  }
}

/**
 * Refuses a job that would pass the memory limit, before it allocates.
 *
 * @param elements f64 numbers that the job will hold at its peak, its results included.
 * @param job What is being done, as the subject of a sentence.
 * @param cure The cheaper option, as an imperative.
 */
export function requireMemory(elements: number, job: string, cure: string): void {
  const need = workspaceInUse() + 8 * elements;
  if (need <= memoryLimit()) {
    if (depth === 0) announced = need;
    return;
  }
  throw new MercerError(
    'too-large',
    `${job} needs about ${formatBytes(need)} of memory, and the limit is ${formatBytes(memoryLimit())}. ` +
      `${cure}, or raise the limit with configure({ memoryLimit }).`,
  );
}

/** A block whose entries are undefined until written. */
export function allocate(rows: number, cols: number): Block {
  if (depth === 0) throw new Error('allocate() needs an open scope');
  const margin = inspector?.margin ?? 0;
  // Rows a multiple of 1 kB apart would all compete for the same few cache sets.
  const stride = cols + margin + (rows > 1 && cols % 128 === 0 ? 8 : 0);
  const elements = rows * stride + 2 * margin;
  requireMemory(elements, 'This call', 'Use fewer rows or columns');
  const block = new Block(top + 8 * margin, rows, cols, stride);
  const end = alignUp(top + 8 * elements);
  ensureMemory(end);
  top = end;
  inspector?.allocated(block);
  return block;
}

export function zeros(rows: number, cols: number): Block {
  return allocate(rows, cols).fill(0);
}

export function identity(order: number): Block {
  const block = zeros(order, order);
  for (let i = 0; i < order; i++) block.set(i, i, 1);
  return block;
}

export function clone(block: Block): Block {
  return allocate(block.rows, block.cols).assign(block);
}

/** A copy in the workspace of a row-major matrix. */
export function load(matrix: { readonly data: Float64Array; readonly rows: number; readonly cols: number }): Block {
  return allocate(matrix.rows, matrix.cols).write(matrix.data);
}

/** A copy in the workspace of a vector, as one row. */
export function loadVector(values: ArrayLike<number>): Block {
  const block = allocate(1, values.length);
  block.view().set(values);
  return block;
}
