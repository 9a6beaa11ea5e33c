import {
  betaWhitening,
  fastICA,
  invariantCoordinates,
  localICA,
  localPCA,
  Matrix,
  robustICA,
  robustPCA,
} from '../../src/index.js';
import { firstCall, type FirstCalls, race, type Row, scalingRow, speedRow } from './measure.js';
import { mixedSignals } from './signals.js';

/** Every other row is moved far along the first column. */
function twoRegimes({ rows, cols, data }: Matrix): Matrix {
  return new Matrix(
    rows,
    cols,
    data.map((value, k) => (k % (2 * cols) === 0 ? value + 50 : value)),
  );
}

const onRegimes =
  (fit: (X: Matrix) => unknown): FirstCalls[string] =>
  (X) => {
    const regimes = twoRegimes(X);
    return () => fit(regimes);
  };

export const robustCalls: FirstCalls = {
  betaWhitening: (X) => () => betaWhitening(X),
  robustICA: (X) => () => robustICA(X),
  robustPCA: (X) => () => robustPCA(X, { components: 2 }),
  localPCA: onRegimes((X) => localPCA(X, { components: 2 })),
  localICA: onRegimes((X) => localICA(X)),
  invariantCoordinates: (X) => () => invariantCoordinates(X),
};

export async function* robustSuite(): AsyncGenerator<Row> {
  const X = mixedSignals(100_000, 16).data;
  const [given, chosen, plain] = await race([
    () => robustICA(X, { beta: 0.125 }),
    () => robustICA(X),
    () => fastICA(X),
  ]);
  yield speedRow('robustICA, 100,000 × 16, β given', given, 'our fastICA', plain, 0.1);
  yield speedRow('robustICA, 100,000 × 16, β chosen', chosen, 'our fastICA', plain);
  for (const name of Object.keys(robustCalls)) {
    const [small, large] = [10_000, 100_000].map((rows) => firstCall(name, rows, 8).milliseconds);
    yield scalingRow(`${name}, 100,000 × 8, first call`, large, small, 15);
  }
}
