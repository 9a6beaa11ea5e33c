import { at, get, set } from '../simd/lanes';
import { addScaled } from '../vector/arithmetic';

/**
 * One sweep of coordinate descent on ½xᵀAx − bᵀx + Σ penalty_i·|x_i| within lower ≤ x ≤ upper, for a symmetric
 * positive semidefinite A (n × n). `pull` holds b − A·x and is kept so. A coordinate with A_ii = 0 is left alone.
 * Returns the largest A_ii·|change|, which is 0 exactly at the optimum.
 */
export function coordinateSweep(
  n: i32,
  a: usize,
  stride: i32,
  x: usize,
  pull: usize,
  penalties: usize,
  lower: usize,
  upper: usize,
): f64 {
  let largest = 0.0;
  for (let i = 0; i < n; i++) {
    const curvature = get(a, i * stride + i);
    if (!(curvature > 0)) continue;
    const free = get(pull, i) + curvature * get(x, i);
    const shrunk = copysign(max(0.0, abs(free) - get(penalties, i)), free) / curvature;
    const next = min(get(upper, i), max(get(lower, i), shrunk));
    const change = next - get(x, i);
    if (change == 0) continue;
    set(x, i, next + 0);
    addScaled(n, -change, at<f64>(a, i * stride), pull);
    largest = max(largest, curvature * abs(change));
  }
  return largest;
}
