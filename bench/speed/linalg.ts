import * as blocks from '../../bindings/products.js';
import { allocate, load, scope } from '../../bindings/workspace.js';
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

async function* productRows(python: Python | undefined): AsyncGenerator<Row> {
  const A = gaussianMatrix(1024, 1024);
  const peer = npmPeer('numpy-ts');
  const np = peer?.exports as NumpyTs | undefined;
  const theirs = np?.array(A.toArray());
  await python?.load('square', A);
  const [ceiling, whole, kernel, numpyTs, native] = await race([
    inCacheProducts,
    () => multiply(A, A),
    () => scope(() => blocks.multiply(load(A), load(A))),
    np && theirs && (() => np.matmul(theirs, theirs).dispose?.()),
    python && { reported: () => python.ask('multiply', { name: 'square' }) },
  ]);
  const flops = 2 * 1024 ** 3;
  yield rateRow('multiply, order 1,024', flops / whole, 'the micro-kernel in cache', IN_CACHE_FLOPS / ceiling, 0.8);
  yield rateRow(
    'multiply, order 1,024, result left in the core',
    flops / kernel,
    'the micro-kernel in cache',
    IN_CACHE_FLOPS / ceiling,
    0.8,
  );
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
  yield* productRows(python);
  yield* eigenRows(python);
}
