// The life of a busy server: calls of changing shapes, a tenth of which throw or are cancelled.

import { fastICA, loadModel, Matrix, MercerError, pca, saveModel } from '../../src/index.js';
import { mixedSignals } from './signals.js';

/** The shapes and the kinds of call repeat after this many. */
export const PERIOD = 500;

class Cancelled extends Error {}

function cancel(): never {
  throw new Cancelled();
}

/** Each leaves from another depth: the iteration, the checks, the whitening and a transform. */
const FAILURES: readonly ((X: Matrix) => unknown)[] = [
  (X) => fastICA(X, { onProgress: cancel }),
  (X) => fastICA(X, { components: X.cols + 1 }),
  (X) => fastICA(X, { start: new Matrix(X.cols, X.cols + 1) }),
  (X) =>
    pca(
      new Matrix(
        X.rows,
        X.cols,
        X.data.map((x) => x * 1e-9),
      ),
      { whiten: true },
    ).transform(new Matrix(1, X.cols, new Float64Array(X.cols).fill(1e305))),
];

/** Makes call number `call`, and gives its sources, or the name of what it threw. */
export function mixedCall(call: number): Float64Array | string {
  const turn = call % PERIOD;
  const { data } = mixedSignals(20 + ((turn * 37) % 331), 1 + (turn % 7));
  try {
    if (turn % 10 === 3) FAILURES[Math.floor(turn / 10) % FAILURES.length](data);
    const model = turn % 3 === 0 ? pca(data) : fastICA(data, { maxIterations: 3 });
    return (turn % 4 === 0 ? loadModel(saveModel(model), 'linear-separation') : model).transform(data).data;
  } catch (error) {
    if (error instanceof Cancelled) return 'cancelled';
    if (error instanceof MercerError) return error.code;
    throw error;
  }
}
