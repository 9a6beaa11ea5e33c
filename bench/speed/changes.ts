import { Random } from '../../src/core/random.js';
import { detectChanges, Matrix, monitorChanges } from '../../src/index.js';
import { firstCall, type FirstCalls, memoryRow, race, type Row, scalingRow } from './measure.js';

const COLS = 4;

/** Noise whose level moves nine times. */
function steps(rows: number): Matrix {
  const random = new Random(1);
  const level = (index: number): number => Math.floor((10 * index) / (rows * COLS)) % 2;
  return new Matrix(
    rows,
    COLS,
    new Float64Array(rows * COLS).map((_, index) => level(index) + random.normal()),
  );
}

/** Pushes the rows singly. */
function watch({ data, rows, cols }: Matrix): void {
  const monitor = monitorChanges({ reference: { data: data.subarray(0, 500 * cols), rows: 500, cols } });
  const row = new Float64Array(cols);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < cols; j++) row[j] = data[i * cols + j];
    monitor.push(row);
  }
}

export const changesCalls: FirstCalls = {
  detectChanges: ({ rows }) => {
    const series = steps(rows);
    return () => detectChanges(series);
  },
  monitorChanges: (X) => () => watch(X),
};

export async function* changesSuite(): AsyncGenerator<Row> {
  const [large, small] = [steps(1_000_000), steps(100_000)];
  const [slow, quick] = await race([() => detectChanges(large), () => detectChanges(small)]);
  yield scalingRow('detectChanges, 1,000,000 × 4', slow, quick, 15);
  yield memoryRow('detectChanges, 1,000,000 × 4', firstCall('detectChanges', 1_000_000, COLS).extraBytes, 500);
  for (const cols of [1, COLS]) {
    const series = new Matrix(100_000, cols, small.data.slice(0, 100_000 * cols));
    const [milliseconds] = await race([() => watch(series)]);
    const ours = `${Number((1e8 / milliseconds).toPrecision(2)).toLocaleString('en-US')} rows a second`;
    yield { work: `The monitor, single pushes of ${String(cols)} numbers`, ours, against: '', result: '' };
  }
  yield memoryRow('The monitor, 1,000,000 × 4', firstCall('monitorChanges', 1_000_000, COLS).extraBytes, 50);
}
