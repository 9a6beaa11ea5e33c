import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { detectDrift, importanceWeights, loadModel, Matrix, saveModel, scoreOutliers, ulsif } from '../../src/index.js';
import { firstCall, type FirstCalls, memoryRow, race, type Row, scalingRow, speedRow } from './measure.js';
import type { Python } from './peers.js';
import { mixedSignals } from './signals.js';
import { findWorkerd, launchWorker } from './workerd.js';

/** The same rows, drawn towards their neighbours in the table: a second sample that is narrower than the first. */
function shifted({ data, rows, cols }: Matrix): Matrix {
  return new Matrix(
    rows,
    cols,
    data.map((value, k) => 0.8 * value + 0.4 * data[(k + cols) % data.length]),
  );
}

const onTwoSamples =
  (task: (first: Matrix, second: Matrix) => unknown): FirstCalls[string] =>
  (X) => {
    const second = shifted(X);
    return () => task(X, second);
  };

export const ratioCalls: FirstCalls = {
  detectDrift: onTwoSamples((reference, current) => detectDrift({ reference, current })),
  scoreOutliers: onTwoSamples((X, reference) => scoreOutliers(X, { reference })),
  importanceWeights: onTwoSamples((train, test) => importanceWeights({ train, test })),
};

async function* besidePython(python: Python | undefined): AsyncGenerator<Row> {
  const denominator = mixedSignals(5000, 10).data;
  const samples = { numerator: shifted(denominator), denominator };
  const { search, form } = ulsif(samples);
  const inspected = mixedSignals(5000, 20).data;
  const reference = shifted(inspected);
  for (const [name, matrix] of Object.entries({ ...samples, inspected, reference })) await python?.load(name, matrix);
  const grid = {
    bandwidths: search.bandwidths,
    ridges: search.regularizations,
    centres: form.type === 'kernels' && form.centres.rows,
  };
  const [fit, numpy, scoring, lof] = await race([
    () => ulsif(samples),
    python && { reported: () => python.ask('ulsif_search', grid) },
    () => scoreOutliers(inspected, { reference }),
    python && { reported: () => python.ask('local_outlier_factor') },
  ]);
  const settings = String(search.losses.data.length);
  yield speedRow(`ulsif, 5,000 + 5,000 × 10, ${settings} settings`, fit, 'the same search in NumPy', numpy, 1);
  yield speedRow('scoreOutliers, 5,000 + 5,000 × 20', scoring, "scikit-learn's LOF", lof, 1);
}

/** Milliseconds to score all the rows, one by one. */
async function timeInWorkerd(saved: string, rows: readonly number[][]): Promise<number> {
  const folder = mkdtempSync(join(tmpdir(), 'mercer-bench-'));
  const { url, stop } = await launchWorker('bench/speed/scoring-worker.ts', folder);
  try {
    await fetch(url, { method: 'POST', body: JSON.stringify({ saved, rows }) });
    const reported = async (): Promise<{ milliseconds: number }> => {
      const started = performance.now();
      await (await fetch(url)).json();
      return { milliseconds: performance.now() - started };
    };
    return (await race([{ reported }]))[0];
  } finally {
    stop();
    rmSync(folder, { recursive: true });
  }
}

async function* singleRows(): AsyncGenerator<Row> {
  const X = mixedSignals(5000, 10).data;
  const rows = X.toArray().slice(0, 1000);
  for (const method of ['neighbours', 'ulsif'] as const) {
    const saved = saveModel(scoreOutliers(X, { reference: shifted(X), method }).model);
    const model = loadModel(saved, 'outliers');
    const [inNode] = await race([() => rows.map((row) => model.score([row]))]);
    const each = (milliseconds: number): string => `${((1000 * milliseconds) / rows.length).toFixed(0)} µs`;
    yield {
      work: `Scoring one row of 10 with a saved '${method}' model of 5,000 + 5,000`,
      ours: `${each(inNode)} in Node`,
      against: `in workerd: ${findWorkerd() === undefined ? 'not installed' : each(await timeInWorkerd(saved, rows))}`,
      result: '',
    };
  }
}

export async function* ratioSuite(python: Python | undefined): AsyncGenerator<Row> {
  yield* besidePython(python);
  for (const name of Object.keys(ratioCalls)) {
    const work = `${name}, 100,000 + 100,000 × 8`;
    const [small, large] = [10_000, 100_000].map((rows) => firstCall(name, rows, 8));
    yield scalingRow(`${work}, first call`, large.milliseconds, small.milliseconds, 15);
    yield memoryRow(work, large.extraBytes, 500);
  }
  yield* singleRows();
}
