// Users pay for the networks only if they use them.

import { build } from 'esbuild';
import { expect, it } from 'vitest';
import { ROOT } from '../support/command.js';

async function networkFiles(name) {
  const { metafile } = await build({
    stdin: { contents: `export { ${name} } from 'mercer';`, resolveDir: ROOT },
    absWorkingDir: ROOT,
    bundle: true,
    format: 'esm',
    metafile: true,
    write: false,
  });
  return Object.entries(Object.values(metafile.outputs)[0].inputs)
    .filter(([path, { bytesInOutput }]) => bytesInOutput > 0 && /neural|meta/.test(path))
    .map(([path]) => path.replace('dist/esm/', ''));
}

it.each(['fastICA', 'ulsif', 'scoreOutliers'])('takes nothing of the networks with %s', async (name) => {
  expect(await networkFiles(name)).toEqual([]);
});

it('takes the forward pass with loadModel, and the backward pass only with an estimator', async () => {
  const isTraining = (path) => /training|src\/ratio/.test(path);
  const loading = await networkFiles('loadModel');
  expect(loading).toContain('src/neural/forward.js');
  expect(loading.filter(isTraining)).toEqual([]);
  expect((await networkFiles('neuralRatio')).filter(isTraining)).toContain('src/neural/training/backward.js');
});
