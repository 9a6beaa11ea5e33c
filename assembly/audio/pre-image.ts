import { decayLanes } from '../simd/elementary';
import { addProduct, at, loadPair, storePair, sumLanes, zeros } from '../simd/lanes';

/** One step m ← Σ k(m, x)·x / Σ k(m, x). Returns the square of the move; 0 if every kernel underflows. */
function shiftToMean(dimensions: i32, n: i32, points: usize, stride: i32, factor: f64, m: usize, pull: usize): f64 {
  memory.fill(pull, 0, at<f64>(0, dimensions));
  let total: f64 = 0;
  for (; n > 0; n--, points = at<f64>(points, stride)) {
    let squares = zeros();
    for (let j = 0; j < dimensions; j += 2) {
      const gap = f64x2.sub(loadPair(at<f64>(points, j), dimensions - j), loadPair(at<f64>(m, j), dimensions - j));
      squares = addProduct<f64>(squares, gap, gap);
    }
    const weight = decayLanes<f64>(f64x2.splat(-factor * sumLanes<f64>(squares)));
    total += f64x2.extract_lane(weight, 0);
    for (let j = 0; j < dimensions; j += 2) {
      const left = dimensions - j;
      const gap = f64x2.sub(loadPair(at<f64>(points, j), left), loadPair(at<f64>(m, j), left));
      storePair(at<f64>(pull, j), addProduct<f64>(loadPair(at<f64>(pull, j), left), weight, gap), left);
    }
  }
  if (!(total > 0)) return 0;
  let moved = zeros();
  for (let j = 0; j < dimensions; j += 2) {
    const left = dimensions - j;
    const move = f64x2.div(loadPair(at<f64>(pull, j), left), f64x2.splat(total));
    storePair(at<f64>(m, j), f64x2.add(loadPair(at<f64>(m, j), left), move), left);
    moved = addProduct<f64>(moved, move, move);
  }
  return sumLanes<f64>(moved);
}

/**
 * Moves m uphill on Σ exp(−factor·‖m − x‖²) over the n rows of `points`, until a move is within `tolerance` or `steps`
 * are taken. `scratch` holds `dimensions` numbers.
 */
export function findPreImage(
  dimensions: i32,
  n: i32,
  points: usize,
  stride: i32,
  factor: f64,
  tolerance: f64,
  steps: i32,
  m: usize,
  scratch: usize,
): void {
  while (steps-- > 0)
    if (shiftToMean(dimensions, n, points, stride, factor, m, scratch) <= tolerance * tolerance) return;
}
