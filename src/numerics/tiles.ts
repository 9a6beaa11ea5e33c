import { scope } from '../../bindings/workspace.js';

/** Visits 0 to `total` in stretches of at most `size`, each in a scope of its own. */
export function eachTile(total: number, size: number, visit: (first: number, count: number) => void): void {
  for (let first = 0; first < total; first += size) scope(() => visit(first, Math.min(size, total - first)));
}
