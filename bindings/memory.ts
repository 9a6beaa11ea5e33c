// The live instance and its linear memory: growth, the limit, and giving the memory back.

import { MercerError } from './errors.js';
import type { Kernels } from './generated/kernels.js';
import { instantiateKernels } from './instance.js';
import { DEFAULT_MEMORY_LIMIT } from './module.js';

const PAGE = 65536;
const MEBIBYTE = 2 ** 20;
/** Memory up to this size is kept between calls, because fresh pages cost more than a small fit does. */
const MOST_KEPT = 64 * MEBIBYTE;
/** Addresses have 32 bits, and the kernels keep a little of that space for themselves. */
export const LARGEST_MEMORY_LIMIT = 2 ** 32 - 16 * MEBIBYTE;

let live: Kernels | undefined;
/** A large instance that was let go. The collector may take it at any time; until then a large job can reuse it. */
let spare: WeakRef<Kernels> | undefined;
let keepsSpare = typeof WeakRef === 'function';
let words: Float64Array = new Float64Array(0);
let limit: number = DEFAULT_MEMORY_LIMIT;

export function kernels(): Kernels {
  if (live === undefined) {
    live = instantiateKernels();
    words = new Float64Array(live.memory.buffer);
  }
  return live;
}

/** All of linear memory. Any allocation may detach this view, so it must not be kept across one. */
export function heap(): Float64Array {
  return words;
}

export function memoryLimit(): number {
  return limit;
}

export function setMemoryLimit(bytes: number): void {
  limit = bytes;
}

export function formatBytes(bytes: number): string {
  const [unit, size] = bytes >= 2 ** 30 ? ['GiB', 2 ** 30] : bytes >= MEBIBYTE ? ['MiB', MEBIBYTE] : ['KiB', 1024];
  return `${String(Number((bytes / size).toPrecision(3)))} ${unit}`;
}

/** Adds `pages` pages. Growing by 0 still detaches every view. */
export function growMemory(pages: number): void {
  const { memory } = kernels();
  try {
    memory.grow(pages);
  } catch (cause) {
    const wanted = formatBytes(words.byteLength + pages * PAGE);
    throw new MercerError('too-large', `The runtime would not give ${wanted} of memory. Use fewer rows or columns.`, {
      cause,
    });
  }
  words = new Float64Array(memory.buffer);
}

/** Makes every address below `end` usable. */
export function ensureMemory(end: number): void {
  // A spare mebibyte saves a growth for each of the small blocks that usually follow.
  if (end > words.byteLength) growMemory(Math.ceil((end + MEBIBYTE - words.byteLength) / PAGE));
}

function isLarge(bytes: number): boolean {
  return bytes > Math.min(MOST_KEPT, limit / 3);
}

/** A `WeakRef` holds its target until the thread is idle, which one that waits inside a call never is. */
export function keepNoSpareMemory(): void {
  keepsSpare = false;
}

/** Linear memory cannot shrink, so a large one is let go with its instance. Nothing may be allocated in it. */
export function releaseLargeMemory(): void {
  if (live === undefined || !isLarge(words.byteLength)) return;
  spare = keepsSpare ? new WeakRef(live) : undefined;
  live = undefined;
  words = new Float64Array(0);
}

/**
 * Takes back the last large instance for a job of `bytes`, if the job is large too. Touching fresh pages can cost as
 * much as the fit itself. Small jobs leave it alone, or a busy server would never let it be collected.
 */
export function reuseLargeMemory(bytes: number): void {
  const kept = isLarge(bytes) ? spare?.deref() : undefined;
  if (kept === undefined) return;
  live = kept;
  words = new Float64Array(kept.memory.buffer);
}
