import { density, type DensityId, Random } from '../../src/datasets/index.js';
import { Matrix } from '../../src/index.js';

/** Heavy-tailed, flat, skewed and bimodal sources, all of which FastICA can separate. */
const SHAPES: readonly DensityId[] = ['b', 'c', 'e', 'g'];

/** A Gaussian mixing of those sources in turn. It is made row by row, so that it leaves no peak in the memory. */
export function mixedSignals(rows: number, components: number): { data: Matrix; mixing: Matrix } {
  const random = new Random(1, 1);
  const mixing = new Matrix(
    components,
    components,
    new Float64Array(components ** 2).map(() => random.normal()),
  );
  const shapes = Array.from({ length: components }, (_, j) => density(SHAPES[j % SHAPES.length]));
  const data = new Float64Array(rows * components);
  for (let start = 0; start < data.length; start += components) {
    for (let k = 0; k < components; k++) {
      const value = shapes[k].draw(random);
      for (let j = 0; j < components; j++) data[start + j] += mixing.data[j * components + k] * value;
    }
  }
  return { data: new Matrix(rows, components, data), mixing };
}

export function gaussianMatrix(rows: number, cols: number): Matrix {
  const random = new Random(2);
  return new Matrix(
    rows,
    cols,
    new Float64Array(rows * cols).map(() => random.normal()),
  );
}
