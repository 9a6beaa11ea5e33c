// Sums over samples of smooth functions of one or two signals, taken through evenly spaced knots.
//
// A function f of a signal is replaced by its cubic interpolant on the four nearest knots, f(y) ≈ Σ L_a(y)·f(knot a).
// Then Σ f(y)·g(z) = fᵀ·H·g with H = Σ L(y)·L(z)ᵀ, which costs 16 products a sample however many f and g there are.
//
// A sample's *position* is the index of its first knot plus its fraction t of the way from the second to the third.

import { addProduct, at, get, set, sumLanes, zeros } from '../simd/lanes';

// Lagrange's weights for knots at −1, 0, 1 and 2, as coefficients of t³, t², t and 1; then those of their slopes.
// prettier-ignore
const WEIGHTS = memory.data<f64>([
  -1.0 / 6, 0.5, -0.5, 1.0 / 6,
  0.5, -1, 0.5, 0,
  -1.0 / 3, -0.5, 1, -1.0 / 6,
  0, 1, 0, 0,
  -0.5, 1.5, -1.5, 0.5,
  1, -2, 1, 0,
], 16);

// The same for the cubic B-spline, whose weights do not interpolate but are never negative, and have variance ⅓.
// prettier-ignore
const SPLINE_WEIGHTS = memory.data<f64>([
  -1.0 / 6, 0.5, -0.5, 1.0 / 6,
  0.5, -1, 0.5, 0,
  -0.5, 0, 0.5, 0,
  1.0 / 6, 2.0 / 3, 1.0 / 6, 0,
  -0.5, 1.5, -1.5, 0.5,
  1, -2, 1, 0,
], 16);

/** The weights of knots 0 and 1 (`half` is a table) or of knots 2 and 3 (16 bytes into it). */
@inline
function weights(half: usize, t: v128): v128 {
  const quadratic = addProduct<f64>(v128.load(half, 32), t, v128.load(half));
  return addProduct<f64>(v128.load(half, 96), t, addProduct<f64>(v128.load(half, 64), t, quadratic));
}


@inline
function slopes(half: usize, t: v128): v128 {
  const linear = addProduct<f64>(v128.load(half, 160), t, v128.load(half, 128));
  return addProduct<f64>(v128.load(half, 64), t, linear);
}


@inline
function fraction(position: usize): v128 {
  const value = v128.load64_splat(position);
  return f64x2.sub(value, f64x2.floor(value));
}

/** Adding 2^52 leaves a whole number in the low bits, without the checks of a conversion. */
@inline
function firstKnot(position: usize): i32 {
  return <i32>reinterpret<i64>(floor(load<f64>(position)) + 4503599627370496.0);
}


@inline
function low(v: v128): v128 {
  return v128.shuffle<f64>(v, v, 0, 0);
}


@inline
function high(v: v128): v128 {
  return v128.shuffle<f64>(v, v, 1, 1);
}

/**
 * Replaces n values by their positions, keeping only the knots that some sample touches, and returns how many those
 * are. The values are in units of the spacing, from 0 to below `cells`; knot k of the full row lies at k − 1.
 * `kept` (cells + 3 numbers) receives those locations, and `scratch` holds as many.
 */
export function placeOnKnots(n: i32, values: usize, cells: i32, kept: usize, scratch: usize): i32 {
  memory.fill(scratch, 0, at<f64>(0, cells + 3));
  for (let i = 0; i < n; i++) set(scratch, firstKnot(at<f64>(values, i)), 1);
  let count = 0;
  for (let k = 0, wanted = 0; k < cells + 3; k++, wanted--) {
    if (get(scratch, k) != 0) wanted = 4;
    set(scratch, k, <f64>(k - count));
    if (wanted > 0) set(kept, count++, <f64>(k - 1));
  }
  for (let i = 0; i < n; i++) set(values, i, get(values, i) - get(scratch, firstKnot(at<f64>(values, i))));
  return count;
}


@inline
function addTo(address: usize, factor: v128, left: v128, right: v128): void {
  v128.store(address, addProduct<f64>(v128.load(address), factor, left));
  v128.store(address, addProduct<f64>(v128.load(address, 16), factor, right), 16);
}

/** Adds Σ L(y) to `masses` and Σ dL/dt to `slopeMasses`, each with an entry for every knot. */
export function addKnotMasses(n: i32, positions: usize, masses: usize, slopeMasses: usize, spline: bool): void {
  const basis = spline ? SPLINE_WEIGHTS : WEIGHTS;
  const ones = f64x2.splat(1);
  for (; n > 0; n--, positions += 8) {
    const t = fraction(positions);
    addTo(at<f64>(masses, firstKnot(positions)), ones, weights(basis, t), weights(basis + 16, t));
    addTo(at<f64>(slopeMasses, firstKnot(positions)), ones, slopes(basis, t), slopes(basis + 16, t));
  }
}

/** Adds Σ L(y)·L(z)ᵀ to H, which has a row for each knot of y and a column for each knot of z. */
export function addJointMasses(n: i32, y: usize, z: usize, h: usize, stride: i32, spline: bool): void {
  const basis = spline ? SPLINE_WEIGHTS : WEIGHTS;
  const step = at<f64>(0, stride);
  for (; n > 0; n--, y += 8, z += 8) {
    const s = fraction(y);
    const t = fraction(z);
    const first = weights(basis, s);
    const second = weights(basis + 16, s);
    const left = weights(basis, t);
    const right = weights(basis + 16, t);
    const corner = at<f64>(h, firstKnot(y) * stride + firstKnot(z));
    addTo(corner, low(first), left, right);
    addTo(corner + step, high(first), left, right);
    addTo(corner + 2 * step, low(second), left, right);
    addTo(corner + 3 * step, high(second), left, right);
  }
}

/**
 * For the interpolant of a table F laid out like H, adds at each sample its derivative by the position of y to
 * `ySlopes`, and that by the position of z to `zSlopes`. The two may be the same array.
 */
export function addTableSlopes(
  n: i32,
  y: usize,
  z: usize,
  f: usize,
  stride: i32,
  ySlopes: usize,
  zSlopes: usize,
  spline: bool,
): void {
  const basis = spline ? SPLINE_WEIGHTS : WEIGHTS;
  const step = at<f64>(0, stride);
  for (; n > 0; n--, y += 8, z += 8, ySlopes += 8, zSlopes += 8) {
    const s = fraction(y);
    const t = fraction(z);
    let row = at<f64>(f, firstKnot(y) * stride + firstKnot(z));
    let left = zeros(),
      right = left,
      leftSlope = left,
      rightSlope = left;
    for (let half: usize = 0; half < 32; half += 16, row += 2 * step) {
      const weight = weights(basis + half, s);
      const slope = slopes(basis + half, s);
      left = addProduct<f64>(addProduct<f64>(left, low(weight), v128.load(row)), high(weight), v128.load(row + step));
      right = addProduct<f64>(
        addProduct<f64>(right, low(weight), v128.load(row, 16)),
        high(weight),
        v128.load(row + step, 16),
      );
      leftSlope = addProduct<f64>(
        addProduct<f64>(leftSlope, low(slope), v128.load(row)),
        high(slope),
        v128.load(row + step),
      );
      rightSlope = addProduct<f64>(
        addProduct<f64>(rightSlope, low(slope), v128.load(row, 16)),
        high(slope),
        v128.load(row + step, 16),
      );
    }
    store<f64>(
      ySlopes,
      load<f64>(ySlopes) +
        sumLanes<f64>(addProduct<f64>(f64x2.mul(leftSlope, weights(basis, t)), rightSlope, weights(basis + 16, t))),
    );
    store<f64>(
      zSlopes,
      load<f64>(zSlopes) +
        sumLanes<f64>(addProduct<f64>(f64x2.mul(left, slopes(basis, t)), right, slopes(basis + 16, t))),
    );
  }
}
