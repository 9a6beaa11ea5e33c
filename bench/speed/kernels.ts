import { loadTransposed } from '../../bindings/products.js';
import { identity, scope } from '../../bindings/workspace.js';
import { range, sumOver } from '../../src/core/lists.js';
import { benchmarkMixture } from '../../src/datasets/index.js';
import { fastKICA, kernelICA } from '../../src/index.js';
import { gram, incompleteCholesky, multiply } from '../../src/linalg/index.js';
import { fastKICASettings } from '../../src/separation/kernel/fast-kica.js';
import { measureContrast } from '../../src/separation/kernel/objective.js';
import { rateRow } from './linalg.js';
import { firstCall, memoryRow, race, type Row, scalingRow, speedRow } from './measure.js';
import { type Python, rPeer } from './peers.js';
import { gaussianMatrix, mixedSignals } from './signals.js';

async function* choleskyRows(): AsyncGenerator<Row> {
  const X = gaussianMatrix(40_000, 1);
  const { rank } = incompleteCholesky(X, { bandwidth: 0.5 });
  const kernlab = rPeer('kernlab', 'inchol', X, [0.5, rank]);
  const [ours, theirs] = await race([() => incompleteCholesky(X, { bandwidth: 0.5 }), kernlab]);
  yield speedRow(
    `incompleteCholesky, 40,000 rows, rank ${String(rank)}`,
    ours,
    kernlab?.label ?? 'kernlab',
    theirs,
    50,
  );
}

async function* gramRows(python: Python | undefined): AsyncGenerator<Row> {
  const X = gaussianMatrix(2000, 10);
  const length = X.rows ** 2;
  await python?.load('points', X);
  const [ours, ourFill, theirs, theirFill] = await race([
    () => gram(X, { bandwidth: 3 }),
    () => new Float64Array(length).fill(0.5),
    python && { reported: () => python.ask('gram', { name: 'points', gamma: 1 / 18 }) },
    python && { reported: () => python.ask('fill', { length }) },
  ]);
  yield speedRow(
    'gram, 2,000 × 10, each less its time to fill a new array',
    ours - ourFill,
    "scikit-learn's rbf_kernel",
    theirs - theirFill,
    1.5,
  );
  yield speedRow('gram, 2,000 × 10, in all', ours, "scikit-learn's rbf_kernel", theirs);
}

/** The step is credited with the products that it would take on the samples' own factors: 3·n·D² for D features. */
async function* stepRows(): AsyncGenerator<Row> {
  const { sources } = benchmarkMixture({ rows: 40_000, components: 8 });
  const features = sumOver(8, (j) => incompleteCholesky(sources.column(j), { bandwidth: 0.5 }).rank);
  const settings = fastKICASettings(0.5, {});
  const A = gaussianMatrix(1024, 1024);
  const [step, product] = await race([
    () => scope(() => measureContrast(identity(8), loadTransposed(sources), settings).differentiate()),
    () => multiply(A, A),
  ]);
  const work = `A fastKICA step, 8 × 40,000 (${step.toFixed(0)} ms), as a rate on ${String(features)} features`;
  yield rateRow(work, (3 * sources.rows * features ** 2) / step, 'multiply', (2 * 1024 ** 3) / product, 0.5);
  yield memoryRow('fastKICA, 8 × 40,000', firstCall('fastKICA', 40_000, 8).extraBytes, 300);
}

async function* scalingRows(): AsyncGenerator<Row> {
  const inputs = range(2).map((k) => mixedSignals(4000 * 10 ** k, 8).data);
  for (const [name, estimator] of Object.entries({ kernelICA, fastKICA })) {
    const [small, large] = await race(inputs.map((X) => () => estimator(X)));
    yield scalingRow(`${name}, 40,000 × 8`, large, small, 15);
  }
}

export async function* kernelsSuite(python: Python | undefined): AsyncGenerator<Row> {
  yield* choleskyRows();
  yield* gramRows(python);
  yield* stepRows();
  yield* scalingRows();
}
