import { at, lanes } from '../simd/lanes';

/** Rows handled together, so that each line of the output is written whole while it is in cache. */
const BAND = 16;


@inline
function transposeSquare<T>(a: usize, aStride: i32, out: usize, outStride: i32): void {
  const r0 = v128.load(a);
  const r1 = v128.load(at<T>(a, aStride));
  if (sizeof<T>() == 8) {
    v128.store(out, v128.shuffle<f64>(r0, r1, 0, 2));
    v128.store(at<T>(out, outStride), v128.shuffle<f64>(r0, r1, 1, 3));
  } else {
    const r2 = v128.load(at<T>(a, 2 * aStride));
    const r3 = v128.load(at<T>(a, 3 * aStride));
    const low01 = v128.shuffle<f32>(r0, r1, 0, 4, 1, 5);
    const low23 = v128.shuffle<f32>(r2, r3, 0, 4, 1, 5);
    const high01 = v128.shuffle<f32>(r0, r1, 2, 6, 3, 7);
    const high23 = v128.shuffle<f32>(r2, r3, 2, 6, 3, 7);
    v128.store(out, v128.shuffle<f64>(low01, low23, 0, 2));
    v128.store(at<T>(out, outStride), v128.shuffle<f64>(low01, low23, 1, 3));
    v128.store(at<T>(out, 2 * outStride), v128.shuffle<f64>(high01, high23, 0, 2));
    v128.store(at<T>(out, 3 * outStride), v128.shuffle<f64>(high01, high23, 1, 3));
  }
}

function transposeBand<T>(rows: i32, cols: i32, a: usize, aStride: i32, out: usize, outStride: i32): void {
  const wholeRows = rows & -lanes<T>();
  const wholeCols = cols & -lanes<T>();
  for (let j = 0; j < wholeCols; j += lanes<T>()) {
    for (let i = 0; i < wholeRows; i += lanes<T>()) {
      transposeSquare<T>(at<T>(a, i * aStride + j), aStride, at<T>(out, j * outStride + i), outStride);
    }
  }
  for (let i = wholeCols == cols ? wholeRows : 0; i < rows; i++) {
    for (let j = i < wholeRows ? wholeCols : 0; j < cols; j++) {
      store<T>(at<T>(out, j * outStride + i), load<T>(at<T>(a, i * aStride + j)));
    }
  }
}

/** out (cols × rows) = Aᵀ, for A of rows × cols. They may not overlap. */
export function transpose<T>(rows: i32, cols: i32, a: usize, aStride: i32, out: usize, outStride: i32): void {
  for (let i = 0; i < rows; i += BAND) {
    transposeBand<T>(min(BAND, rows - i), cols, at<T>(a, i * aStride), aStride, at<T>(out, i), outStride);
  }
}

/** Copies the upper triangle of A (n × n) over the lower one. */
export function mirrorUpper<T>(n: i32, a: usize, stride: i32): void {
  for (let first = 0; first < n; first += BAND) {
    const end = min(first + BAND, n);
    for (let i = first; i < end; i++) {
      for (let j = i + 1; j < end; j++) store<T>(at<T>(a, j * stride + i), load<T>(at<T>(a, i * stride + j)));
    }
    const right = at<T>(a, first * stride + end);
    transposeBand<T>(end - first, n - end, right, stride, at<T>(a, end * stride + first), stride);
  }
}
