import * as blocks from '../../bindings/products.js';
import { load, requireMemory, scope } from '../../bindings/workspace.js';
import { MercerError, shapeOf } from '../core/errors.js';
import { type MatrixInput, readTable } from '../core/input.js';
import { Matrix, requireFinite, resultMatrix } from '../core/matrix.js';
import { flag, oneOf, readOptions, type Rules } from '../core/options.js';

export interface MultiplyOptions {
  /** Use Aᵀ, without forming it. Default: false. */
  readonly transposeA?: boolean;
  /** Use Bᵀ, without forming it. Default: false. */
  readonly transposeB?: boolean;
  /** `'f32'` computes about twice as fast, to about 7 digits. The result is held in f64 either way. Default: `'f64'`. */
  readonly precision?: 'f64' | 'f32';
}

export const multiplyRules: Rules<MultiplyOptions> = {
  transposeA: flag,
  transposeB: flag,
  precision: oneOf(['f64', 'f32']),
};

/**
 * The matrix product A·B.
 *
 * @example
 * multiply([[1, 2]], [[3], [4]]).get(0, 0); // 11
 */
export function multiply(A: MatrixInput, B: MatrixInput, options?: MultiplyOptions): Matrix {
  const { transposeA = false, transposeB = false, precision } = readOptions('multiply', options, multiplyRules);
  const a = readTable('multiply: A', A);
  const b = readTable('multiply: B', B);
  const left = transposeA ? { rows: a.cols, cols: a.rows } : a;
  const right = transposeB ? { rows: b.cols, cols: b.rows } : b;
  const shapes = `${shapeOf(left)} by ${shapeOf(right)}`;
  if (left.cols !== right.rows) {
    throw new MercerError(
      'invalid-input',
      `multiply: cannot multiply ${shapes}. Give B as many rows as A has columns, or transpose one.`,
    );
  }
  requireMemory(
    a.data.length + b.data.length + 2 * left.rows * right.cols,
    `Multiplying ${shapes}`,
    'Multiply a few rows at a time',
  );
  if (precision === 'f32') {
    return new Matrix(
      left.rows,
      right.cols,
      requireFinite('multiply', blocks.multiplySingle(a, transposeA, b, transposeB)),
    );
  }
  return scope(() =>
    resultMatrix('multiply', blocks.multiply(transposeA ? load(a).T : load(a), transposeB ? load(b).T : load(b))),
  );
}

/**
 * Aᵀ·A, exactly symmetric and in about half the time of `multiply`.
 *
 * @example
 * crossProduct([[1, 2], [3, 4]]).toArray(); // [[10, 14], [14, 20]]
 */
export function crossProduct(A: MatrixInput): Matrix {
  const a = readTable('crossProduct: A', A);
  requireMemory(a.data.length + 2 * a.cols ** 2, `crossProduct of ${shapeOf(a)}`, 'Use fewer columns');
  return scope(() => resultMatrix('crossProduct', blocks.multiplyByOwnTranspose(load(a).T)));
}
