// One update of n f32 weights, n being a multiple of 4. Each adds decay·weight to the gradient, and leaves the
// gradient at zero for the next batch.

import { addProduct, at, splat, subtractProduct, zeros } from '../simd/lanes';

/** The running averages of a dead unit decay to subnormal numbers, on which arithmetic is a hundred times slower. */
@inline
function flushed(x: v128, least: v128): v128 {
  return v128.andnot(x, f32x4.lt(f32x4.abs(x), least));
}

/** velocity = momentum·velocity + gradient; weights −= rate·velocity. */
export function sgdStep(
  n: i32,
  rate: f64,
  momentum: f64,
  decay: f64,
  weights: usize,
  gradient: usize,
  velocity: usize,
): void {
  const rates = splat<f32>(rate);
  const kept = splat<f32>(momentum);
  const decays = splat<f32>(decay);
  const least = splat<f32>(1e-18);
  for (let i: usize = 0; i != at<f32>(0, n); i += 16) {
    const w = v128.load(weights + i);
    const g = addProduct<f32>(v128.load(gradient + i), decays, w);
    const v = flushed(addProduct<f32>(g, kept, v128.load(velocity + i)), least);
    v128.store(velocity + i, v);
    v128.store(weights + i, subtractProduct<f32>(w, rates, v));
    v128.store(gradient + i, zeros());
  }
}

/**
 * Kingma and Ba's update: the running means `first` of the gradient and `second` of its square move by the shares
 * 1 − beta, and weights −= rate·first/(√second + epsilon). The caller corrects rate and epsilon for their bias.
 */
export function adamStep(
  n: i32,
  rate: f64,
  beta1: f64,
  beta2: f64,
  epsilon: f64,
  decay: f64,
  weights: usize,
  gradient: usize,
  first: usize,
  second: usize,
): void {
  const rates = splat<f32>(rate);
  const share1 = splat<f32>(1 - beta1);
  const share2 = splat<f32>(1 - beta2);
  const epsilons = splat<f32>(epsilon);
  const decays = splat<f32>(decay);
  const least = splat<f32>(1e-15);
  const leastSquare = splat<f32>(1e-33);
  for (let i: usize = 0; i != at<f32>(0, n); i += 16) {
    const w = v128.load(weights + i);
    const g = flushed(addProduct<f32>(v128.load(gradient + i), decays, w), least);
    let m = v128.load(first + i);
    let v = v128.load(second + i);
    m = flushed(addProduct<f32>(m, share1, f32x4.sub(g, m)), least);
    v = flushed(addProduct<f32>(v, share2, f32x4.sub(f32x4.mul(g, g), v)), leastSquare);
    v128.store(first + i, m);
    v128.store(second + i, v);
    v128.store(weights + i, subtractProduct<f32>(w, rates, f32x4.div(m, f32x4.add(f32x4.sqrt(v), epsilons))));
    v128.store(gradient + i, zeros());
  }
}

/** average += share·(weights − average), over n elements. */
export function moveAverage(n: i32, share: f64, weights: usize, average: usize): void {
  const shares = splat<f32>(share);
  for (let i: usize = 0; i != at<f32>(0, n); i += 16) {
    const old = v128.load(average + i);
    v128.store(average + i, addProduct<f32>(old, shares, f32x4.sub(v128.load(weights + i), old)));
  }
}
