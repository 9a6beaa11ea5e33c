// Runs a TypeScript program against the sources, since Node 20 cannot do so itself.
// Usage: node scripts/run.mjs program.ts [arguments]

import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { buildCore } from './build-core.mjs';

const [program] = process.argv.splice(2, 1);
const outfile = resolve('build/programs', program.replace(/\.ts$/, '.mjs'));
buildCore();
await build({
  entryPoints: [program],
  outfile,
  bundle: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
  sourcemap: 'inline',
});
process.setSourceMapsEnabled(true);
await import(pathToFileURL(outfile).href);
