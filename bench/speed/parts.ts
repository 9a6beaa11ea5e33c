import { existsSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { tabulate } from '../../src/core/matrix.js';
import { Random } from '../../src/datasets/index.js';
import {
  generalizedComponents,
  Matrix,
  nmf,
  nonnegativeICA,
  projectiveNMF,
  splitGaussianICA,
} from '../../src/index.js';
import { multiply } from '../../src/linalg/index.js';
import { duration, type FirstCalls, median, type Row, scalingRow, speedRow } from './measure.js';
import type { Python } from './peers.js';

/** Where Debian's dataset-fashion-mnist puts its test images. */
const FASHION = '/usr/share/datasets/fashion-mnist/t10k-images-idx3-ubyte.gz';
const IDX_HEADER = 16;

export const partsCalls: FirstCalls = {};

/** These fits take too long for `race`, which makes at least nine of each. */
function timeOf(work: () => unknown, runs = 3): number {
  return median(
    Array.from({ length: runs }, () => {
      const started = performance.now();
      work();
      return performance.now() - started;
    }),
  );
}

/** Sparse codes times sparse parts, with noise. */
function planted(rows: number, cols: number, rank: number): Matrix {
  const random = new Random(1);
  const sparse = (): number => (random.uniform() < 0.3 ? random.exponential() : 0);
  const parts = tabulate(rank, cols, sparse);
  const { data } = multiply(tabulate(rows, rank, sparse), parts);
  return new Matrix(
    rows,
    cols,
    data.map((value) => value + random.uniform()),
  );
}

function mixed(rows: number, draw: (random: Random) => number): Matrix {
  const random = new Random(1);
  const mixing = tabulate(8, 8, () => random.normal());
  return multiply(
    tabulate(rows, 8, () => draw(random)),
    mixing,
  );
}

function images(): [string, Matrix] {
  if (!existsSync(FASHION)) return ['planted parts', planted(5000, 784, 40)];
  const pixels = gunzipSync(readFileSync(FASHION)).subarray(IDX_HEADER, IDX_HEADER + 5000 * 784);
  return ['Fashion-MNIST', new Matrix(5000, 784, Float64Array.from(pixels))];
}

/** Each of scikit-learn's solvers runs with its defaults, and ours for as many iterations as reach the same loss. */
async function* besidePython(python: Python | undefined): AsyncGenerator<Row> {
  const [[name, X], components] = [images(), 25];
  const work = `nmf, 5,000 × 784 (${name}) at rank 25`;
  let losses: Float64Array = new Float64Array(0);
  const whole = timeOf(() => (losses = nmf(X, { components }).losses), 1);
  await python?.load('images', X);
  for (const solver of ['cd', 'mu']) {
    const peer = await python?.ask<{ loss: number }>('nmf', { components, solver });
    const label = `scikit-learn's '${solver}'`;
    if (solver === 'cd') yield speedRow(`${work}, both by default`, whole, label, peer?.milliseconds ?? NaN);
    if (peer === undefined) return;
    const maxIterations = losses.findIndex((loss) => loss <= peer.loss) + 1;
    if (maxIterations > 0) {
      yield speedRow(
        `${work}, to the same loss`,
        timeOf(() => nmf(X, { components, maxIterations })),
        label,
        peer.milliseconds,
        1,
      );
    } else {
      const result = `stops ${(100 * (losses[losses.length - 1] / peer.loss - 1)).toPrecision(2)}% above its loss`;
      const against = `${label}: ${duration(peer.milliseconds)}`;
      yield {
        work: `${work}, to the same loss`,
        ours: duration(whole),
        against,
        result,
        target: { text: '1×', met: false },
      };
    }
  }
}

const skewed = (rows: number): Matrix => mixed(rows, (random) => random.gamma(4));
const grounded = (rows: number): Matrix => mixed(rows, (random) => random.exponential());
const heavy = (rows: number): Matrix => mixed(rows, (random) => random.normal() / Math.sqrt(random.gamma(2)));
const counts = (rows: number): Matrix => planted(rows, 64, 8);

const SCALING: [name: string, rows: number, make: (rows: number) => Matrix, fit: (X: Matrix) => unknown][] = [
  ['nonnegativeICA', 50_000, grounded, nonnegativeICA],
  ['splitGaussianICA', 50_000, skewed, splitGaussianICA],
  ['generalizedComponents', 50_000, heavy, generalizedComponents],
  [
    'generalizedComponents with noise',
    50_000,
    heavy,
    (X) => generalizedComponents(X, { method: 'variational', components: 7 }),
  ],
  ['nmf at rank 8', 20_000, counts, (X) => nmf(X, { components: 8 })],
  ['projectiveNMF at rank 8', 20_000, counts, (X) => projectiveNMF(X, { components: 8 })],
];

export async function* partsSuite(python: Python | undefined): AsyncGenerator<Row> {
  yield* besidePython(python);
  for (const [name, rows, make, fit] of SCALING) {
    const [small, large] = [make(rows / 10), make(rows)];
    const shorter = timeOf(() => fit(small));
    yield scalingRow(
      `${name}, ${rows.toLocaleString('en-US')} × ${String(large.cols)}`,
      timeOf(() => fit(large), 1),
      shorter,
      15,
    );
  }
}
