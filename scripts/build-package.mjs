// Writes the trees of dist/. docs/runtimes.md says which runtime gets which.

import { execFileSync } from 'node:child_process';
import { chmodSync, copyFileSync, cpSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { build, transform } from 'esbuild';
import { buildPlayground } from './build-playground.mjs';
import { buildWorker, workerModule } from './build-worker.mjs';
import { filesAt } from './freshness.mjs';
import { licences } from './licences.mjs';
import { entryOf, SUBPATHS } from './subpaths.mjs';

export const COMMAND = 'dist/esm/src/cli/main.js';
const EDGE_MODULE = join('bindings', 'module-edge.ts');
const target = 'es2022';

/**
 * Each source file becomes one output file, so that a user's bundler can drop what is not imported.
 * @param {string} tree
 * @param {'esm' | 'cjs'} format
 * @param {string[]} entryPoints
 * @returns {Promise<void>}
 */
async function buildFileByFile(tree, format, entryPoints) {
  await build({ entryPoints, outdir: `dist/${tree}`, outbase: '.', format, target });
}

/**
 * The same files, but for the one that supplies the WebAssembly module.
 * @param {string} tree
 * @param {string} suffix What this runtime's bundler wants after the name of a module that it should compile.
 * @param {string[]} library
 * @returns {Promise<void>}
 */
async function buildForEdge(tree, suffix, library) {
  await buildFileByFile(tree, 'esm', library);
  const source = readFileSync(EDGE_MODULE, 'utf8').replace("'./mercer.wasm'", `'./mercer.wasm${suffix}'`);
  writeFileSync(`dist/${tree}/bindings/module.js`, (await transform(source, { loader: 'ts', target })).code);
  rmSync(`dist/${tree}/bindings/generated/bytes.js`);
  // These runtimes have no threads.
  writeFileSync(`dist/${tree}/bindings/generated/worker.js`, workerModule(''));
  copyFileSync('build/mercer.wasm', `dist/${tree}/bindings/mercer.wasm`);
}

/**
 * A few large files, with the packages that they need inside. Node spends about a millisecond on each file that it
 * imports, which would add up to more than its own start; and without a bundler, a browser cannot find a package by name.
 * What subpaths have in common goes in shared chunks, which leaves one core and one set of settings.
 * @returns {Promise<void>}
 */
async function buildBundled() {
  const { metafile } = await build({
    entryPoints: SUBPATHS.map((subpath) => `${entryOf(subpath)}.ts`),
    outdir: 'dist/bundled',
    outbase: '.',
    bundle: true,
    splitting: true,
    // Less text parses sooner. Names stay, for stack traces.
    minifyWhitespace: true,
    minifySyntax: true,
    external: ['bullmq', 'ioredis'],
    alias: { '@assemblyscript/loader': './node_modules/@assemblyscript/loader/index.js', fflate: 'fflate/browser' },
    platform: 'node',
    format: 'esm',
    target,
    metafile: true,
  });
  writeFileSync('dist/bundled/licences.txt', licences(metafile));
}

/**
 * Older versions of Node cannot `require` d3, so it goes inside the one file that imports it.
 * @returns {Promise<void>}
 */
async function buildScalesForRequire() {
  const outfile = 'dist/cjs/src/plot/scale.js';
  const entryPoints = ['src/plot/scale.ts'];
  const { metafile } = await build({ entryPoints, outfile, bundle: true, format: 'cjs', target, metafile: true });
  writeFileSync('dist/cjs/licences.txt', licences(metafile));
}

/**
 * The command in one file, for the same reason. What it imports on demand lies beside it.
 * @returns {Promise<void>}
 */
async function bundleCommand() {
  await build({
    entryPoints: ['src/cli/main.ts'],
    outdir: dirname(COMMAND),
    chunkNames: 'main-[hash]',
    bundle: true,
    splitting: true,
    minifyWhitespace: true,
    packages: 'external',
    platform: 'node',
    format: 'esm',
    target,
  });
  chmodSync(COMMAND, 0o755);
}

/** @returns {Promise<void>} */
export async function buildPackage() {
  rmSync('dist', { recursive: true, force: true });
  await buildWorker();
  /** @type {(file: string, ...folders: string[]) => boolean} */
  const isIn = (file, ...folders) => folders.some((folder) => file.startsWith(join('src', folder)));
  const files = ['src', 'bindings']
    .flatMap(filesAt)
    .filter((file) => file !== EDGE_MODULE && !file.endsWith('.d.ts') && !isIn(file, 'playground'));
  const library = files.filter((file) => !isIn(file, 'cli', 'reports'));

  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.build.json'], {
    stdio: ['ignore', 2, 2],
  });
  // The same declarations describe CommonJS once they lie under a package.json that says so.
  cpSync('dist/esm', 'dist/cjs', { recursive: true });
  writeFileSync('dist/cjs/package.json', '{ "type": "commonjs", "sideEffects": false }\n');

  await buildFileByFile('esm', 'esm', files);
  await buildFileByFile('cjs', 'cjs', library);
  await buildForEdge('workerd', '', library);
  await buildForEdge('edge-light', '?module', library);
  await buildScalesForRequire();
  await buildBundled();
  await bundleCommand();
  await buildPlayground();
}
