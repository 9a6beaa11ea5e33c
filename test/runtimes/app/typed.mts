import { fastICA, loadModel, type Matrix, MercerError, saveModel } from 'mercer';
import { simulatedRecording } from 'mercer/datasets';
import { svd } from 'mercer/linalg';

const { data } = simulatedRecording();
export const sources: Matrix = loadModel(saveModel(fastICA(data)), 'linear-separation').transform(svd(data).u);
export const codeOf = (error: unknown): string | false => error instanceof MercerError && error.code;
// @ts-expect-error The options are typed.
fastICA(data, { components: 'two' });
