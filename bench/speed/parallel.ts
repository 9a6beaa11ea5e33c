import { Random } from '../../src/datasets/index.js';
import { kernelICA, kernelMeanMatching, Matrix, testIndependence } from '../../src/index.js';
import { createPool } from '../../src/parallel/index.js';
import { median, type Row, speedRow } from './measure.js';
import { mixedSignals } from './signals.js';

const ROUNDS = 3;

export function normalRows(rows: number, cols: number, mean: number, seed: number): Matrix {
  const random = new Random(seed);
  return new Matrix(
    rows,
    cols,
    Float64Array.from({ length: rows * cols }, () => mean + random.normal()),
  );
}

export async function timed(work: () => unknown): Promise<number> {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

/** Both sides are warm. The ceiling is what two unrelated calls gain from running side by side on this machine. */
export async function* parallelSuite(): AsyncGenerator<Row> {
  const pool = createPool({ workers: 2 });
  const unshared = createPool({ workers: 2, shareAbove: Number.MAX_VALUE });
  const [X, larger] = [mixedSignals(10_000, 4).data, mixedSignals(20_000, 6).data];
  const [x, y] = [1, 2].map((seed) => normalRows(10_000, 1, 0, seed));
  const samples = { train: normalRows(20_000, 5, 0, 3), test: normalRows(10_000, 5, 0.3, 4) };
  const cases = [
    [
      'kernelICA, 10,000 × 4, 8 restarts',
      () => kernelICA(X, { restarts: 8 }),
      (on = pool) => on.run('kernelICA', X, { restarts: 8 }),
    ],
    [
      'kernelICA, 20,000 × 6, 8 restarts',
      () => kernelICA(larger, { restarts: 8 }),
      (on = pool) => on.run('kernelICA', larger, { restarts: 8 }),
    ],
    [
      'testIndependence, 10,000 rows, 49,999 permutations',
      () => testIndependence(x, y, { permutations: 49_999 }),
      (on = pool) => on.run('testIndependence', x, y, { permutations: 49_999 }),
    ],
    ['VFKMM, 20,000 × 5', () => kernelMeanMatching(samples), (on = pool) => on.run('kernelMeanMatching', samples)],
  ] as const;
  for (const [work, plain, pooled] of cases) {
    const contenders = [plain, pooled, () => Promise.all([pooled(unshared), pooled(unshared)])];
    const times = contenders.map((): number[] => []);
    for (let round = 0; round <= ROUNDS; round++)
      for (const [k, contender] of contenders.entries()) times[k].push(await timed(contender));
    const [alone, shared, pair] = times.map((all) => median(all.slice(1)));
    const row = speedRow(`${work}, two workers`, shared, 'the plain call', alone, 1.7);
    yield { ...row, result: `${row.result}; ceiling ${((2 * alone) / pair).toFixed(2)}×` };
  }
  await Promise.all([pool.close(), unshared.close()]);
}
