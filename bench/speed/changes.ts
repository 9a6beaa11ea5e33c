import { range } from '../../src/core/lists.js';
import { Random } from '../../src/core/random.js';
import { detectChanges, Matrix, monitorChanges } from '../../src/index.js';
import { firstCall, type FirstCalls, median, memoryRow, type Row, scalingRow } from './measure.js';

const COLS = 4;

/** Noise whose level moves nine times. */
function steps(rows: number, cols: number): Matrix {
  const random = new Random(1);
  const level = (index: number): number => Math.floor((10 * index) / (rows * cols)) % 2;
  return new Matrix(
    rows,
    cols,
    new Float64Array(rows * cols).map((_, index) => level(index) + random.normal()),
  );
}

function liveBytes(): number {
  // Buffers that one collection finds are freed by the next.
  for (let round = 0; round < 2; round++) globalThis.gc?.();
  const { heapUsed, external } = process.memoryUsage();
  return heapUsed + external;
}

/** Pushes the rows singly, and compares the memory in use after a tenth of them and after all. */
function* watch({ data, rows, cols }: Matrix): Generator<Row> {
  const monitor = monitorChanges({ reference: { data: data.subarray(0, 500 * cols), rows: 500, cols } });
  const row = new Float64Array(cols);
  const pushUntil = (end: number): void => {
    for (let i = monitor.nextRow(); i < end; i++) {
      for (let j = 0; j < cols; j++) row[j] = data[i * cols + j];
      monitor.push(row);
    }
  };
  pushUntil(rows / 10);
  const [early, started] = [liveBytes(), performance.now()];
  pushUntil(rows);
  const rate = (0.9 * rows * 1000) / (performance.now() - started);
  const growth = (liveBytes() - early) / 1e6;
  yield {
    work: `The monitor, ${monitor.nextRow().toLocaleString('en-US')} × ${String(cols)}, pushed singly`,
    ours: `${Number(rate.toPrecision(2)).toLocaleString('en-US')} rows a second`,
    against: 'memory after a tenth of the rows',
    result: `${growth.toFixed(1)} MB more`,
    target: { text: 'under 1 MB more', met: growth < 1 },
  };
}

function meanTime(series: Matrix, calls: number): number {
  const started = performance.now();
  for (let call = 0; call < calls; call++) detectChanges(series);
  return (performance.now() - started) / calls;
}

export const changesCalls: FirstCalls = {
  detectChanges: ({ rows }) => {
    const series = steps(rows, COLS);
    return () => detectChanges(series);
  },
};

export function* changesSuite(): Generator<Row> {
  // The monitor goes first, since memory that a large job gives back later would hide any growth.
  for (const cols of [1, COLS]) yield* watch(steps(1_000_000, cols));
  // `race` would make nine calls on the large series. Ten calls on the small one take as long as one of those.
  const [large, small] = [steps(1_000_000, COLS), steps(100_000, COLS)];
  const rounds = range(3).map(() => [meanTime(large, 1), meanTime(small, 10)]);
  const [slow, quick] = [0, 1].map((k) => median(rounds.map((round) => round[k])));
  yield scalingRow('detectChanges, 1,000,000 × 4', slow, quick, 15);
  yield memoryRow('detectChanges, 1,000,000 × 4', firstCall('detectChanges', 1_000_000, COLS).extraBytes, 500);
}
