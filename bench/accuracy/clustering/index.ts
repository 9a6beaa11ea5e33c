import { range, sumOf } from '../../../src/core/lists.js';
import { adjustedRandIndex, benchmarkClusters, type ClusterShape, Random } from '../../../src/datasets/index.js';
import { cluster, type MaximumVolumeOptions, maximumVolumeClustering, smic } from '../../../src/index.js';
import { eigh, gram } from '../../../src/linalg/index.js';
import { atLeast, atMost, estimate, exactly, type Experiments, type Figure, medianOf } from '../figures.js';
import { type Grouped, targetTables, randomMixture, shapeTables, tuningTables } from './tables.js';

const THESIS = { relativeBandwidth: 0.1, standardize: false };

/** In per cent, under the better matching of two clusters. */
export function errorOf(labels: readonly number[], truth: readonly number[]): number {
  const wrong = labels.filter((label, i) => label !== truth[i]).length / labels.length;
  return 100 * Math.min(wrong, 1 - wrong);
}

function fitShape(
  shape: ClusterShape,
  rows: number,
  seed: number,
  options: MaximumVolumeOptions,
): { error: number; steps: number } {
  const { data, labels } = benchmarkClusters({ shape, rows, seed });
  const fit = maximumVolumeClustering(data, options);
  return { error: errorOf(fit.labels, labels), steps: fit.diagnostics.iterations };
}

function errorFigure(what: string, errors: number[], limit?: number, published?: number): Figure {
  const ours = estimate(errors);
  return { what: `${what}, % wrong`, ours, published, bar: limit === undefined ? undefined : atMost(ours, limit) };
}

function* breiman(): Generator<Figure> {
  const error = (shape: ClusterShape, seed: number, options = {}): number => fitShape(shape, 400, seed, options).error;
  const bestOfGrid = (seed: number): number =>
    Math.min(
      ...[4, 2, 1, 0.5, 0.25].map((relativeBandwidth) =>
        error('twonorm', seed, { relativeBandwidth, solver: 'matrix-free' }),
      ),
    );
  yield errorFigure('twonorm, best σ by true error', range(100).map(bestOfGrid), 2.5, 2.2);
  const local = { similarity: 'local', neighbours: 7, solver: 'matrix-free' };
  yield errorFigure(
    'ringnorm, local scales',
    range(100).map((seed) => error('ringnorm', seed, local)),
    2.5,
    2.17,
  );
  for (const shape of ['twonorm', 'ringnorm'] as const)
    yield errorFigure(
      `${shape}, defaults`,
      range(20).map((seed) => error(shape, seed)),
      2.5,
    );
}

/** The error of the SQP's start: the signs of the centred second eigenvector of Q. */
function startError(shape: ClusterShape, seed: number): number {
  const { data, labels } = benchmarkClusters({ shape, rows: 300, seed });
  const { bandwidth } = maximumVolumeClustering(data, THESIS);
  const W = gram(data, { bandwidth }).toArray();
  const roots = W.map((row) => Math.sqrt(sumOf(row)));
  const second = eigh(W.map((row, i) => row.map((w, j) => -w / (roots[i] * roots[j])))).vectors.column(1);
  const mean = sumOf(second) / second.length;
  return errorOf(
    Array.from(second, (entry) => Number(entry < mean)),
    labels,
  );
}

function* shapes(): Generator<Figure> {
  for (const [shape, softBar, hardBar] of [
    ['cross', 2, 4],
    ['moons', 2, 4],
    ['circles', 0.5, 3],
  ] as const) {
    yield errorFigure(
      `${shape}, second eigenvector alone`,
      range(20).map((seed) => startError(shape, seed)),
    );
    const soft = range(20).map((seed) => fitShape(shape, 300, seed, THESIS));
    yield errorFigure(
      `${shape}, soft`,
      soft.map(({ error }) => error),
      softBar,
    );
    const steps = estimate(soft.map((fit) => fit.steps));
    yield { what: `${shape}, soft, SQP steps`, ours: steps, bar: atMost(steps, 10) };
    yield errorFigure(
      `${shape}, hard`,
      range(10).map((seed) => fitShape(shape, 100, seed, { ...THESIS, method: 'hard' }).error),
      hardBar,
    );
    yield errorFigure(
      `${shape}, defaults`,
      range(10).map((seed) => fitShape(shape, 300, seed, {}).error),
    );
  }
}

function* smicFigures(): Generator<Figure> {
  const accuracies = (neighbours?: number): number[] =>
    range(20).map((seed) => {
      const random = new Random(seed);
      const X = range(200).map((i) => [i & 1, i & 2].map((high) => (high ? 2 : -2) + 0.5 * random.normal()));
      const { labels } = smic(X, { clusters: 4, neighbours });
      const counts = range(4).map((label) =>
        range(4).map((group) => labels.filter((own, i) => own === label && i % 4 === group).length),
      );
      const best = (label: number, free: number[]): number =>
        Math.max(
          0,
          ...free.map(
            (group) =>
              counts[label][group] +
              best(
                label + 1,
                free.filter((other) => other !== group),
              ),
          ),
        );
      return best(0, range(4)) / 200;
    });
  const [fixed, chosen] = [estimate(accuracies(15)), medianOf(accuracies())];
  yield { what: 'smic, 15 neighbours, mean accuracy', ours: fixed, bar: atLeast(fixed, 0.98) };
  yield { what: 'smic, neighbours chosen, median accuracy', ours: chosen, bar: atLeast(chosen, 0.98) };
  for (const maxRows of [1000, 300]) {
    const errors = range(10).map((seed) => {
      const { data, labels } = benchmarkClusters({ rows: 1000, seed });
      return errorOf(smic(data, { maxRows }).labels, labels);
    });
    yield errorFigure(`smic, 1,000 rows in two moons, maxRows ${String(maxRows)}`, errors);
  }
}

function scores({ rows, truth }: Grouped): { given: number; chosen: number; found: number; actual: number } {
  const actual = new Set(truth).size;
  const [given, chosen] = [cluster(rows, { clusters: actual }), cluster(rows)];
  return {
    given: adjustedRandIndex(given.labels, truth),
    chosen: adjustedRandIndex(chosen.labels, truth),
    found: chosen.clusters,
    actual,
  };
}

function* realTables(): Generator<Figure> {
  for (const [tables, bar] of [[targetTables(), 0.83], [tuningTables()]] as const) {
    const all = Object.entries(tables).map(([name, table]) => ({ name, ...scores(table) }));
    for (const { name, given, chosen, found, actual } of all) {
      yield { what: `${name}, ${String(actual)} clusters given, ARI`, ours: exactly(given) };
      yield { what: `${name}, ${String(found)} chosen, ARI`, ours: exactly(chosen) };
    }
    const mean = exactly(estimate(all.map(({ given }) => given)).mean);
    if (bar) yield { what: 'mean of those five, count given', ours: mean, bar: atLeast(mean, bar) };
  }
}

/** The seeds are not among those on which the defaults were chosen. */
function* generatedTables(): Generator<Figure> {
  const sets = { mixtures: range(60).map((k) => randomMixture(100 + k)), shapes: [100, 101, 102].flatMap(shapeTables) };
  for (const [name, tables] of Object.entries(sets)) {
    const all = tables.map(scores);
    yield { what: `${name}, count given, ARI`, ours: estimate(all.map(({ given }) => given)) };
    yield { what: `${name}, count chosen, ARI`, ours: estimate(all.map(({ chosen }) => chosen)) };
    yield {
      what: `${name}, share of counts right`,
      ours: estimate(all.map(({ found, actual }) => Number(found === actual))),
    };
  }
}

function* noGroups(): Generator<Figure> {
  for (const cols of [1, 2, 8]) {
    const warned = range(40).map((k) => {
      const random = new Random(100 + k);
      const X = range(300).map(() => range(cols).map(() => (k % 2 ? random.normal() : random.uniform())));
      return Number(cluster(X).diagnostics.warnings.some(({ code }) => code === 'unclear-count'));
    });
    yield { what: `no groups, 300 × ${String(cols)}, share called a guess`, ours: estimate(warned) };
  }
}

export const clusteringExperiments: Experiments = {
  'mvc-breiman': { run: breiman },
  'mvc-shapes': { run: shapes },
  smic: { run: smicFigures },
  'cluster-tables': { run: realTables, needs: ['uci'] },
  'cluster-no-groups': { run: noGroups },
  'cluster-generated': { run: generatedTables },
};
