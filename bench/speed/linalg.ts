import { kernels } from '../../bindings/memory.js';
import * as blocks from '../../bindings/products.js';
import { allocate, scope } from '../../bindings/workspace.js';
import { crossProduct, eigh, multiply } from '../../src/linalg/index.js';
import { race, type Row, speedRow } from './measure.js';
import { npmPeer, type Python } from './peers.js';
import { gaussianMatrix } from './signals.js';

interface NumpyTs {
  array(values: number[][]): object;
  matmul(a: object, b: object): { dispose?: () => void };
}
interface MlMatrix {
  Matrix: new (values: number[][]) => unknown;
  EigenvalueDecomposition: new (matrix: unknown, options: { assumeSymmetric: boolean }) => unknown;
}

const IN_CACHE = { rows: 8, depth: 256, cols: 12, repeats: 4000 };
const IN_CACHE_FLOPS = 2 * IN_CACHE.rows * IN_CACHE.depth * IN_CACHE.cols * IN_CACHE.repeats;

/** The micro-kernel on operands that lie, laid out as if packed, in the first-level cache: the ceiling for products. */
function inCacheProducts(): void {
  const { rows, depth, cols, repeats } = IN_CACHE;
  scope(() => {
    const [a, b, into] = [allocate(rows, depth).fill(0.5), allocate(depth, cols).fill(0.25), allocate(rows, cols)];
    for (let i = 0; i < repeats; i++) blocks.multiply(a, b, { into });
  });
}

export function rateRow(work: string, rate: number, ceilingName: string, ceiling: number, atLeast?: number): Row {
  return {
    work,
    ours: `${(rate / 1e6).toFixed(1)} GFLOP/s`,
    against: `${ceilingName}: ${(ceiling / 1e6).toFixed(1)} GFLOP/s`,
    result: `${((100 * rate) / ceiling).toFixed(0)}% of it`,
    target: atLeast === undefined ? undefined : { text: `${String(100 * atLeast)}%`, met: rate >= atLeast * ceiling },
  };
}

const SHAPES = [
  { title: 'order 1,024', m: 1024, k: 1024, n: 1024, atLeast: 0.9 },
  { title: '16 × 16 by 16 × 100,000', m: 16, k: 16, n: 100_000, atLeast: 0.7 },
  { title: '16 × 100,000 by 100,000 × 16', m: 16, k: 100_000, n: 16, atLeast: 0.7 },
];

/** The kernel alone, on operands that are in the core already. A vector holds twice as many f32, so their ceiling is double. */
async function* kernelRows(): AsyncGenerator<Row> {
  for (const [precision, gain] of [
    ['F64', 1],
    ['F32', 2],
  ] as const)
    for (const { title, m, k, n, atLeast } of SHAPES) {
      const product = (): { milliseconds: number } =>
        scope(() => {
          // These bits are ordinary numbers in either precision.
          const [a, b, c] = [m * k, k * n, m * n].map((size) => allocate(1, size).fill(0.5).address);
          // Signals are held with their samples along the rows, so the long product takes B transposed.
          const [flags, bStride] = k > n ? [2, k] : [0, n];
          const started = performance.now();
          kernels()[`product${precision}`](flags, m, n, k, 1, a, k, b, bStride, 0, c, n);
          return { milliseconds: performance.now() - started };
        });
      const [ceiling, ours] = await race([inCacheProducts, { reported: () => Promise.resolve(product()) }]);
      const work = `Product in ${precision.toLowerCase()}, ${title}`;
      yield rateRow(work, (2 * m * k * n) / ours, 'in cache', (gain * IN_CACHE_FLOPS) / ceiling, atLeast);
    }
}

async function* productRows(python: Python | undefined): AsyncGenerator<Row> {
  const A = gaussianMatrix(1024, 1024);
  const peer = npmPeer('numpy-ts');
  const np = peer?.exports as NumpyTs | undefined;
  const theirs = np?.array(A.toArray());
  await python?.load('square', A);
  const [whole, numpyTs, native] = await race([
    () => multiply(A, A),
    np && theirs && (() => np.matmul(theirs, theirs).dispose?.()),
    python && { reported: () => python.ask('multiply', { name: 'square' }) },
  ]);
  yield speedRow('multiply, order 1,024', whole, peer?.label ?? 'numpy-ts', numpyTs, 1.5);
  yield speedRow('multiply, order 1,024', whole, 'NumPy', native);
}

async function* eigenRows(python: Python | undefined): AsyncGenerator<Row> {
  const A = crossProduct(gaussianMatrix(512, 512));
  const peer = npmPeer('ml-matrix');
  const ml = peer?.exports as MlMatrix | undefined;
  const theirs = ml && new ml.Matrix(A.toArray());
  await python?.load('symmetric', A);
  const [ours, mlMatrix, native] = await race([
    () => eigh(A),
    ml && (() => new ml.EigenvalueDecomposition(theirs, { assumeSymmetric: true })),
    python && { reported: () => python.ask('eigh', { name: 'symmetric' }) },
  ]);
  yield speedRow('eigh, order 512', ours, peer?.label ?? 'ml-matrix', mlMatrix, 8);
  yield speedRow('eigh, order 512', ours, 'NumPy', native);
}

export async function* linalgSuite(python: Python | undefined): AsyncGenerator<Row> {
  yield* kernelRows();
  yield* productRows(python);
  yield* eigenRows(python);
}
