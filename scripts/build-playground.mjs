// Writes dist/playground: a page that any static server can serve.

import { copyFileSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import { licences } from './licences.mjs';

/** @returns {Promise<void>} */
export async function buildPlayground() {
  const { metafile } = await build({
    entryPoints: {
      main: 'src/playground/main.ts',
      reader: 'src/playground/reader.ts',
      style: 'src/playground/page/style.css',
    },
    outdir: 'dist/playground',
    bundle: true,
    minify: true,
    format: 'iife',
    target: 'es2022',
    metafile: true,
  });
  for (const name of ['index.html', 'icon.svg']) copyFileSync(`src/playground/page/${name}`, `dist/playground/${name}`);
  writeFileSync('dist/playground/licences.txt', licences(metafile));
}
