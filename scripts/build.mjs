// Builds whatever is out of date: the core, then the package in dist/.
// Each source file becomes one output file, so that a user's bundler can drop what is not imported.

import { execFileSync } from 'node:child_process';
import { chmodSync, rmSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { buildCore } from './build-core.mjs';
import { filesAt, isStale } from './freshness.mjs';

const STAMP = 'build/package.stamp';
const COMMAND = 'dist/esm/src/cli/main.js';

buildCore();
const sources = ['src', 'bindings', 'scripts', 'tsconfig.json', 'tsconfig.build.json'];
if (isStale(STAMP, sources) || isStale(COMMAND, sources)) {
  console.error('Building the package…');
  rmSync('dist', { recursive: true, force: true });
  await build({
    entryPoints: ['src', 'bindings'].flatMap(filesAt),
    outdir: 'dist/esm',
    outbase: '.',
    format: 'esm',
    target: 'es2022',
  });
  execFileSync(process.execPath, ['node_modules/typescript/bin/tsc', '-p', 'tsconfig.build.json'], {
    stdio: ['ignore', 2, 2],
  });
  chmodSync(COMMAND, 0o755);
  writeFileSync(STAMP, '');
}
