// Prints what the package adds to a user's bundle, minified and gzipped, and fails if that is over its budget.

import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';

/** Budgets are in kB, WebAssembly included. */
const BUNDLES = [
  { title: 'A Worker that imports `fastICA`', names: '{ fastICA }', condition: 'workerd', budget: 75 },
  { title: 'A Worker that imports `loadModel`', names: '{ loadModel }', condition: 'workerd', budget: 75 },
  { title: 'The whole root import, in a Worker', names: '*', condition: 'workerd', budget: 250 },
  { title: 'The whole root import, in a page', names: '*', condition: 'browser', budget: 250 },
];

console.log('| Bundle | Size | Budget |\n|---|---|---|');
for (const { title, names, condition, budget } of BUNDLES) {
  const { outputFiles } = await build({
    stdin: { contents: `export ${names} from 'mercer';`, resolveDir: '.' },
    conditions: [condition],
    loader: { '.wasm': 'copy' },
    bundle: true,
    minify: true,
    format: 'esm',
    outdir: 'build/size',
    write: false,
  });
  const size = outputFiles.reduce((sum, { contents }) => sum + gzipSync(contents).length, 0) / 1000;
  console.log(`| ${title} | ${size.toFixed(1)} kB | ${String(budget)} kB: ${size <= budget ? 'met' : '**missed**'} |`);
  if (size > budget) process.exitCode = 1;
}
