// Decides whether a product of the build is older than what it is made from.

import { existsSync, readdirSync, statSync } from 'node:fs';
import { join } from 'node:path';

/**
 * Every file at or below `path`.
 * @param {string} path
 * @returns {string[]}
 */
export function filesAt(path) {
  return statSync(path).isDirectory() ? readdirSync(path).flatMap((name) => filesAt(join(path, name))) : [path];
}

/**
 * @param {string} product
 * @param {readonly string[]} sources Files or folders.
 * @returns {boolean}
 */
export function isStale(product, sources) {
  if (!existsSync(product)) return true;
  const built = statSync(product).mtimeMs;
  return sources.flatMap(filesAt).some((file) => statSync(file).mtimeMs > built);
}
