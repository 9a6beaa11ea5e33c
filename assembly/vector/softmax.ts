import { decayLanes, normalLogLanes } from '../simd/elementary';
import { at, loadPair, storePair, zeros } from '../simd/lanes';

/**
 * Replaces each column of A (rows × n, finite) by its softmax, and writes the log of its sum of exponentials to
 * `logSums` (n). Nothing overflows, and every column sums to 1.
 */
export function softmaxColumns(rows: i32, n: i32, a: usize, stride: i32, logSums: usize): void {
  const step = at<f64>(0, stride);
  for (; n > 0; n -= 2, a += 16, logSums += 16) {
    const end = a + <usize>rows * step;
    let greatest = loadPair(a, n);
    for (let p = a + step; p != end; p += step) greatest = f64x2.pmax(greatest, loadPair(p, n));
    let total = zeros();
    for (let p = a; p != end; p += step) {
      const value = decayLanes<f64>(f64x2.sub(loadPair(p, n), greatest));
      storePair(p, value, n);
      total = f64x2.add(total, value);
    }
    for (let p = a; p != end; p += step) storePair(p, f64x2.div(loadPair(p, n), total), n);
    storePair(logSums, f64x2.add(greatest, normalLogLanes<f64>(total, zeros())), n);
  }
}
