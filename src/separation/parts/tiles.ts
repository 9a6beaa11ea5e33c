import type { Block } from '../../../bindings/block.js';
import { multiply, stagedRows } from '../../../bindings/products.js';
import { eachTile } from '../../numerics/tiles.js';

/** Visits the sources W·Z a stretch of samples at a time, so that they never leave the cache. `y` may be changed. */
export function eachSourceTile(w: Block, z: Block, visit: (y: Block, tile: Block) => void): void {
  eachTile(z.cols, Math.max(256, stagedRows(2 * z.rows)), (first, count) => {
    const tile = z.columnRange(first, count);
    visit(multiply(w, tile), tile);
  });
}
