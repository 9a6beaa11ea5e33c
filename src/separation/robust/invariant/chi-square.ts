import { logGamma } from '../../../numerics/gamma.js';

/** The distribution function of χ², by the series of the lower incomplete gamma function. */
export function chiSquareProbability(x: number, degrees: number): number {
  const [a, half] = [degrees / 2, x / 2];
  let [term, total] = [1, 1];
  for (let k = 1; term > 1e-17 * total && total < 1e300; k++) total += term *= half / (a + k);
  return Math.min(1, Math.exp(a * Math.log(half) - half - logGamma(a + 1) + Math.log(total)));
}

export function chiSquareQuantile(level: number, degrees: number): number {
  let [low, high] = [0, degrees + 12 * Math.sqrt(degrees) + 60];
  for (let step = 0; step < 64; step++) {
    const middle = (low + high) / 2;
    if (chiSquareProbability(middle, degrees) < level) low = middle;
    else high = middle;
  }
  return high;
}
