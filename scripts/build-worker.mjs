// Bundles the program of a pool's threads into a string, which needs no help from a user's bundler or server.

import { writeFileSync } from 'node:fs';
import { build } from 'esbuild';

/**
 * @param {string} source
 * @returns {string} The module that carries it.
 */
export function workerModule(source) {
  return `export const workerSource = ${JSON.stringify(source)};\n`;
}

/** @returns {Promise<void>} */
export async function buildWorker() {
  const { outputFiles } = await build({
    entryPoints: ['src/parallel/worker.ts'],
    bundle: true,
    minify: true,
    format: 'iife',
    target: 'es2022',
    write: false,
  });
  const typed = workerModule(outputFiles[0].text).replace(' =', ': string =');
  writeFileSync('bindings/generated/worker.ts', `// Written by scripts/build-worker.mjs.\n${typed}`);
}
