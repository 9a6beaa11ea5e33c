// What a user's bundler gets from the built package.

import { build } from 'esbuild';
import { describe, expect, it } from 'vitest';
import { ROOT } from '../support/command.js';
import { PORTABLE } from '../support/subpaths.js';

/** A browser bundle cannot hold a Node built-in, and a plain script cannot hold a top-level await: both would throw. */
async function bundle(contents, conditions = undefined) {
  const { metafile, outputFiles } = await build({
    stdin: { contents, resolveDir: ROOT },
    absWorkingDir: ROOT,
    conditions,
    loader: { '.wasm': 'binary' },
    bundle: true,
    format: 'iife',
    globalName: 'result',
    metafile: true,
    write: false,
  });
  const inputs = Object.entries(Object.values(metafile.outputs)[0].inputs);
  const files = inputs.filter(([path, { bytesInOutput }]) => bytesInOutput > 0 && path !== '<stdin>');
  return { code: outputFiles[0].text, files: files.map(([path]) => path) };
}

describe.each([
  ['workerd', ['dist/workerd/bindings/mercer.wasm']],
  ['edge-light', ['dist/edge-light/bindings/mercer.wasm?module']],
  ['browser', ['dist/esm/bindings/generated/bytes.js']],
])('under the %s condition', (condition, core) => {
  it('has one core for all subpaths, and no eval, top-level await or Node built-in', async () => {
    const everything = PORTABLE.map((specifier, k) => `export * as subpath${k} from '${specifier}';`).join('');
    const { code, files } = await bundle(everything, ['module', 'browser', condition]);
    expect(files.filter((path) => /\.wasm|bytes\.js/.test(path))).toEqual(core);
    expect(code).not.toMatch(/\beval\(|\bFunction\(/);
  });
});

it('takes no package but the loader into the root import', async () => {
  const { files } = await bundle("export * from 'mercer';");
  expect(files.filter((path) => !path.startsWith('dist/'))).toEqual([
    expect.stringContaining('@assemblyscript/loader'),
  ]);
});

it('takes no fitting code with loadModel', async () => {
  const { files } = await bundle("export { loadModel } from 'mercer';");
  const folders = files.flatMap((path) => /^dist\/esm\/src\/(\w+)\//.exec(path)?.[1] ?? []);
  expect(new Set(folders)).toEqual(new Set(['core', 'models', 'neural', 'numerics']));
  // Applying a model encodes its rows, and may evaluate a kernel or a density, look for neighbours or take a sparse product.
  const numerics = files.flatMap((path) => /^dist\/esm\/src\/numerics\/(.*)\.js$/.exec(path)?.[1] ?? []);
  expect(numerics.sort()).toEqual([
    'audio/cepstra',
    'audio/resample',
    'audio/sound',
    'audio/speech',
    'encoding',
    'gaussians',
    'kernel/kernels',
    'neighbours',
    'sparse',
    'tiles',
  ]);
});

it('bundles one copy for import and require', async () => {
  const { files } = await bundle("export * from 'mercer'; export const linalg = require('mercer/linalg');");
  expect(files.filter((path) => path.endsWith('bindings/memory.js'))).toHaveLength(1);
});
