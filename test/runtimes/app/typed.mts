import { fastICA, loadModel, type Matrix, MercerError, saveModel } from 'mercer';
import { simulatedRecording } from 'mercer/datasets';
import { svd } from 'mercer/linalg';
import { createPool } from 'mercer/parallel';

const { data } = simulatedRecording();
export const sources: Matrix = loadModel(saveModel(fastICA(data)), 'linear-separation').transform(svd(data).u);
export const codeOf = (error: unknown): string | false => error instanceof MercerError && error.code;
// @ts-expect-error The options are typed.
fastICA(data, { components: 'two' });

export const pooled: Promise<Matrix> = createPool()
  .run('kernelICA', data, { restarts: 2 })
  .then((model) => model.transform(data));
// @ts-expect-error So are those of a function that is run by its name.
void createPool().run('kernelICA', data, { restarts: 'two' });
// @ts-expect-error And so is the name.
void createPool().run('kernelIca', data);
// @ts-expect-error Only an AbortSignal cancels.
void createPool().run('kernelICA', data, { signal: true });
