import { benchmarkClusters } from '../../src/datasets/index.js';
import { cluster, maximumVolumeClustering } from '../../src/index.js';
import { errorOf } from '../accuracy/clustering/index.js';
import { firstCall, type FirstCalls, memoryRow, race, type Row, scalingRow, speedRow } from './measure.js';
import type { Python } from './peers.js';

const MOST_ERROR = 2;

export const clusteringCalls: FirstCalls = { cluster: (X) => () => cluster(X) };

async function* twoMoons(python: Python | undefined): AsyncGenerator<Row> {
  const { data, labels: truth } = benchmarkClusters({ shape: 'moons', rows: 20_000 });
  await python?.load('moons', data);
  const withError = (name: string, labels: readonly number[]): string =>
    `${name} (${errorOf(labels, truth).toFixed(2)}% wrong)`;
  const solvers = (await python?.ask<{ solvers: string[] }>('spectral_solvers'))?.solvers ?? ['lobpcg'];
  const peers = solvers.map((solver) => `scikit-learn's spectral clustering by ${solver}`);
  const timePeer = async (peer: Python, k: number): Promise<{ milliseconds: number }> => {
    const job = { name: 'moons', clusters: 2, solver: solvers[k] };
    const answer = await peer.ask<{ labels: number[] }>('spectral_clustering', job);
    peers[k] = withError(`scikit-learn's spectral clustering by ${solvers[k]}`, answer.labels);
    return answer;
  };
  const [ours, ...theirs] = await race([
    () => cluster(data, { clusters: 2 }),
    ...solvers.map((_, k) => python && { reported: () => timePeer(python, k) }),
  ]);
  const work = 'cluster, 20,000 points in two moons';
  yield* peers.map((peer, k) => speedRow(work, ours, peer, theirs[k], 1));
  const error = errorOf(cluster(data, { clusters: 2 }).labels, truth);
  yield {
    work: `${work}, error`,
    ours: `${error.toFixed(2)}%`,
    against: '',
    result: '',
    target: { text: `at most ${String(MOST_ERROR)}%`, met: error <= MOST_ERROR },
  };
  const byVolume = (): number[] => maximumVolumeClustering(data, { neighbours: 10 }).labels;
  const [volume] = await race([byVolume]);
  yield speedRow(
    withError('maximumVolumeClustering, the same, 10 neighbours', byVolume()),
    volume,
    peers[0],
    theirs[0],
  );
}

export async function* clusteringSuite(python: Python | undefined): AsyncGenerator<Row> {
  yield* twoMoons(python);
  const work = 'cluster, 100,000 × 10';
  const [small, large] = [10_000, 100_000].map((rows) => firstCall('cluster', rows, 10));
  yield scalingRow(`${work}, first call`, large.milliseconds, small.milliseconds, 15);
  yield memoryRow(work, large.extraBytes, 500);
}
