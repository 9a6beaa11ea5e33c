import { readFileSync } from 'node:fs';
import { runInNewContext } from 'node:vm';
import { build } from 'esbuild';
import { expect, it } from 'vitest';
import { pca } from '../../src/index.js';
import { ROOT } from '../support/command.js';
import { gaussian } from '../support/plain.js';

it('runs as under Next.js: in a sandbox that cannot compile, with a module that was compiled outside it', async () => {
  const X = gaussian(20, 2);
  const handOver = {
    name: 'hand-over',
    setup: (bundler) => bundler.onLoad({ filter: /\.wasm$/ }, () => ({ contents: 'export default outerModule;' })),
  };
  const { outputFiles } = await build({
    stdin: { contents: `import { pca } from 'mercer'; report(pca(${JSON.stringify(X)}).variances);`, resolveDir: ROOT },
    conditions: ['edge-light'],
    plugins: [handOver],
    bundle: true,
    write: false,
  });
  const outerModule = new WebAssembly.Module(readFileSync(`${ROOT}/dist/edge-light/bindings/mercer.wasm`));
  const reported = [];
  runInNewContext(
    outputFiles[0].text,
    { outerModule, TextDecoder, report: (values) => reported.push(...values) },
    { contextCodeGeneration: { strings: false, wasm: false } },
  );
  expect(reported).toEqual([...pca(X).variances]);
});
