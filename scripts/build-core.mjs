// Compiles assembly/ and writes what the bindings import: the module's bytes, its types and the package's version.

import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { isStale } from './freshness.mjs';

const GENERATED = 'bindings/generated';

/**
 * @param {string} name
 * @param {string} code
 * @returns {void}
 */
function writeGenerated(name, code) {
  writeFileSync(`${GENERATED}/${name}.ts`, `// Written by scripts/build-core.mjs.\n${code}\n`);
}

/** @returns {void} */
export function buildCore() {
  const sources = ['assembly', 'asconfig.json', 'package.json', 'scripts/build-core.mjs'];
  if (!isStale(`${GENERATED}/bytes.ts`, sources) && !isStale('build/mercer.wasm', sources)) return;
  console.error('Compiling the WebAssembly core…');
  const compiler = 'node_modules/assemblyscript/bin/asc.js';
  execFileSync(process.execPath, [compiler, 'assembly/index.ts', '--target', 'release'], { stdio: ['ignore', 2, 2] });

  mkdirSync(GENERATED, { recursive: true });
  const [declarations] = readFileSync('build/mercer.d.ts', 'utf8').split('\n/** Instantiates');
  writeGenerated('kernels', `${declarations}\nexport type Kernels = typeof __AdaptedExports;`);
  /** @type {unknown} */
  const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
  writeGenerated(
    'version',
    `export const version: string = '${/** @type {{ version: string }} */ (manifest).version}';`,
  );
  const letters = readFileSync('build/mercer.wasm', 'hex').replace(
    /./g,
    (digit) => 'abcdefghijklmnop'[parseInt(digit, 16)],
  );
  writeGenerated('bytes', `export const moduleLetters: string = '${letters}';`);
}
