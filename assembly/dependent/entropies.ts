// The sums behind the entropy of one or two signals: over the cells of a grid, or over powers of the samples.

import { normalLogLanes } from '../simd/elementary';
import { addProduct, at, loadPair, set, storePair, subtractProduct, sumLanes, zeros } from '../simd/lanes';

/** Returns −Σ p·log p over n masses, and replaces each by its log. A mass below 1e-100 counts as that. */
export function massEntropy(n: i32, masses: usize): f64 {
  const least = f64x2.splat(1e-100);
  let total = zeros();
  for (; n > 0; n -= 2, masses += 16) {
    const mass = loadPair(masses, n);
    const log = normalLogLanes<f64>(f64x2.pmax(mass, least), zeros());
    storePair(masses, log, n);
    total = subtractProduct<f64>(total, mass, log);
  }
  return sumLanes<f64>(total);
}

/** With s = a·r + b·y, writes nine sums over n samples: of r³, r²s, rs², s³, then of r⁴, r³s, r²s², rs³, s⁴. */
export function pairMoments(n: i32, r: usize, y: usize, a: f64, b: f64, sums: usize): void {
  const ofR = f64x2.splat(a);
  const ofY = f64x2.splat(b);
  let m30 = zeros(),
    m21 = m30,
    m12 = m30,
    m03 = m30,
    m40 = m30,
    m31 = m30,
    m22 = m30,
    m13 = m30,
    m04 = m30;
  for (; n > 0; n -= 2, r += 16, y += 16) {
    const u = loadPair(r, n);
    const s = addProduct<f64>(f64x2.mul(ofR, u), ofY, loadPair(y, n));
    const uu = f64x2.mul(u, u);
    const us = f64x2.mul(u, s);
    const ss = f64x2.mul(s, s);
    m30 = addProduct<f64>(m30, uu, u);
    m21 = addProduct<f64>(m21, uu, s);
    m12 = addProduct<f64>(m12, ss, u);
    m03 = addProduct<f64>(m03, ss, s);
    m40 = addProduct<f64>(m40, uu, uu);
    m31 = addProduct<f64>(m31, uu, us);
    m22 = addProduct<f64>(m22, uu, ss);
    m13 = addProduct<f64>(m13, us, ss);
    m04 = addProduct<f64>(m04, ss, ss);
  }
  set(sums, 0, sumLanes<f64>(m30));
  set(sums, 1, sumLanes<f64>(m21));
  set(sums, 2, sumLanes<f64>(m12));
  set(sums, 3, sumLanes<f64>(m03));
  set(sums, 4, sumLanes<f64>(m40));
  set(sums, 5, sumLanes<f64>(m31));
  set(sums, 6, sumLanes<f64>(m22));
  set(sums, 7, sumLanes<f64>(m13));
  set(sums, 8, sumLanes<f64>(m04));
}


@inline
function coefficient(coefficients: usize, k: i32): v128 {
  return v128.load64_splat(at<f64>(coefficients, k));
}

/** With s = a·r + b·y, adds to each of n `slopes` the combination c of r², rs, s², r³, r²s, rs² and s³. */
export function addPairSlopes(n: i32, r: usize, y: usize, a: f64, b: f64, c: usize, slopes: usize): void {
  const ofR = f64x2.splat(a);
  const ofY = f64x2.splat(b);
  for (; n > 0; n -= 2, r += 16, y += 16, slopes += 16) {
    const u = loadPair(r, n);
    const s = addProduct<f64>(f64x2.mul(ofR, u), ofY, loadPair(y, n));
    const withUU = addProduct<f64>(addProduct<f64>(coefficient(c, 0), coefficient(c, 3), u), coefficient(c, 4), s);
    const withSS = addProduct<f64>(addProduct<f64>(coefficient(c, 2), coefficient(c, 5), u), coefficient(c, 6), s);
    let total = addProduct<f64>(loadPair(slopes, n), coefficient(c, 1), f64x2.mul(u, s));
    total = addProduct<f64>(total, withUU, f64x2.mul(u, u));
    storePair(slopes, addProduct<f64>(total, withSS, f64x2.mul(s, s)), n);
  }
}
