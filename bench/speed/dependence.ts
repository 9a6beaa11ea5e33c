import { range } from '../../src/core/lists.js';
import { kernelCCA, learnGraph, Matrix, testIndependence } from '../../src/index.js';
import { firstCall, type FirstCalls, memoryRow, race, type Row, scalingRow, speedRow } from './measure.js';
import { rPeer } from './peers.js';
import { gaussianMatrix, mixedSignals } from './signals.js';

const PERMUTATIONS = 999;

export const dependenceCalls: FirstCalls = {
  learnGraph: (X) => () => learnGraph(X),
  testIndependence: (X) => () => testIndependence(X.column(0), X.column(1)),
};

async function* peerRows(): AsyncGenerator<Row> {
  const pair = gaussianMatrix(2000, 2);
  const energy = rPeer('energy', 'dcov', pair, [PERMUTATIONS]);
  const [test, dcov] = await race([
    () => testIndependence(pair.column(0), pair.column(1), { permutations: PERMUTATIONS }),
    energy,
  ]);
  yield speedRow('testIndependence, 2,000 rows', test, `dcov.test of ${energy?.label ?? 'energy'}`, dcov, 30);

  const views = mixedSignals(1000, 4).data;
  const [X, Y] = [0, 2].map((first) => Matrix.fromColumns([views.column(first), views.column(first + 1)]));
  const kernlab = rPeer('kernlab', 'kcca', views, [1, 2]);
  const [ours, kcca] = await race([() => kernelCCA(X, Y, { bandwidth: 1, components: 2 }), kernlab]);
  yield speedRow('kernelCCA, 1,000 rows, 2 and 2 columns', ours, `kcca of ${kernlab?.label ?? 'kernlab'}`, kcca, 100);
}

export async function* dependenceSuite(): AsyncGenerator<Row> {
  yield* peerRows();
  for (const [name, columns] of Object.entries({ testIndependence: 2, learnGraph: 8 })) {
    const work = `${name}, 100,000 × ${String(columns)}`;
    const [small, large] = range(2).map((k) => firstCall(name, 10_000 * 10 ** k, columns));
    yield scalingRow(`${work}, first call`, large.milliseconds, small.milliseconds, 15);
    yield memoryRow(work, large.extraBytes, 500);
  }
}
