// The pass of a symmetrised scatter matrix over pairs of samples. It works on their differences, which never cancel,
// so that distant and repeated samples do no harm.

import { addProduct, at, loadPair, set, storePair, sumLanes, zeros } from '../simd/lanes';

/** Partners of one sample that are taken at a time. Their coordinates stay in the first-level cache. */
const STRIP = 128;
const WEIGHTS = memory.data(8 * STRIP, 16);


@inline
function addSquaredGap(total: v128, own: v128, other: v128): v128 {
  const gap = f64x2.sub(own, other);
  return addProduct<f64>(total, gap, gap);
}

/** Writes the squared distances from one sample to `count` partners to WEIGHTS. */
function measureStrip(channels: i32, count: i32, own: usize, partners: usize, step: usize): void {
  const end = <usize>channels * step;
  let j = 0;
  for (; j + 8 <= count; j += 8) {
    let first = zeros();
    let second = zeros();
    let third = zeros();
    let fourth = zeros();
    const others = at<f64>(partners, j);
    for (let p: usize = 0; p != end; p += step) {
      const value = v128.load64_splat(own + p);
      first = addSquaredGap(first, value, v128.load(others + p));
      second = addSquaredGap(second, value, v128.load(others + p, 16));
      third = addSquaredGap(third, value, v128.load(others + p, 32));
      fourth = addSquaredGap(fourth, value, v128.load(others + p, 48));
    }
    const out = at<f64>(WEIGHTS, j);
    v128.store(out, first);
    v128.store(out, second, 16);
    v128.store(out, third, 32);
    v128.store(out, fourth, 48);
  }
  for (; j < count; j += 2) {
    let total = zeros();
    for (let p: usize = 0; p != end; p += step)
      total = addSquaredGap(total, v128.load64_splat(own + p), loadPair(at<f64>(partners, j) + p, count - j));
    v128.store(at<f64>(WEIGHTS, j), total);
  }
}

/** Turns the distances into weights, and returns their sum. */
function weighStrip(count: i32, floor: f64, shift: f64): f64 {
  const least = f64x2.splat(floor);
  const added = f64x2.splat(shift);
  const unit = f64x2.splat(1);
  let total = zeros();
  if (count & 1) set(WEIGHTS, count, Infinity);
  for (let j = 0; j < count; j += 2) {
    const weight = f64x2.div(unit, f64x2.add(added, f64x2.pmax(v128.load(at<f64>(WEIGHTS, j)), least)));
    v128.store(at<f64>(WEIGHTS, j), weight);
    total = f64x2.add(total, weight);
  }
  return sumLanes<f64>(total);
}

/** For one coordinate: subtracts u·δ from each partner's force, and returns Σ u·δ. */
@inline
function pushStrip(count: i32, value: v128, partners: usize, forces: usize): f64 {
  let even = zeros();
  let odd = zeros();
  const whole = at<f64>(0, count & ~3);
  let p: usize = 0;
  for (; p != whole; p += 32) {
    const first = f64x2.mul(v128.load(WEIGHTS + p), f64x2.sub(value, v128.load(partners + p)));
    const second = f64x2.mul(v128.load(WEIGHTS + p, 16), f64x2.sub(value, v128.load(partners + p, 16)));
    v128.store(forces + p, f64x2.sub(v128.load(forces + p), first));
    v128.store(forces + p, f64x2.sub(v128.load(forces + p, 16), second), 16);
    even = f64x2.add(even, first);
    odd = f64x2.add(odd, second);
  }
  for (let left = count & 3; left > 0; left -= 2, p += 16) {
    const push = f64x2.mul(v128.load(WEIGHTS + p), f64x2.sub(value, loadPair(partners + p, left)));
    storePair(forces + p, f64x2.sub(loadPair(forces + p, left), push), left);
    even = f64x2.add(even, push);
  }
  return sumLanes<f64>(f64x2.add(even, odd));
}

function visitStrip(
  channels: i32,
  count: i32,
  own: usize,
  partners: usize,
  toForces: usize,
  step: usize,
  floor: f64,
  shift: f64,
): f64 {
  measureStrip(channels, count, own, partners, step);
  const total = weighStrip(count, floor, shift);
  for (let c = 0; c < channels; c++, own += step, partners += step) {
    const push = pushStrip(count, v128.load64_splat(own), partners, partners + toForces);
    store<f64>(own + toForces, load<f64>(own + toForces) + push);
  }
  return total;
}

/**
 * Y is channels × n. Each of its first `owners` columns i is paired with the next `reach` columns j that exist. With
 * δ = y_i − y_j and u = 1/(shift + max(floor, ‖δ‖²)), adds u·δ to column i of `forces` and subtracts it from column j,
 * so that forces·Yᵀ grows by Σ u·δ·δᵀ. Returns Σ u. Y and `forces` have one stride, and shift + floor > 0.
 */
export function pairForces(
  channels: i32,
  n: i32,
  owners: i32,
  reach: i32,
  y: usize,
  forces: usize,
  stride: i32,
  floor: f64,
  shift: f64,
): f64 {
  const step = at<f64>(0, stride);
  let total: f64 = 0;
  for (let block = 0; block < owners; block += STRIP) {
    const blockEnd = min(owners, block + STRIP);
    for (let first = block; first < min(n, blockEnd + reach); first += STRIP) {
      for (let i = block; i < blockEnd; i++) {
        const from = max(first, i + 1);
        const count = min(min(n, first + STRIP), i + 1 + reach) - from;
        if (count > 0)
          total += visitStrip(channels, count, at<f64>(y, i), at<f64>(y, from), forces - y, step, floor, shift);
      }
    }
  }
  return total;
}
