// The logarithm of the gamma function and its derivative for x > 0: the recurrence, then Stirling's series.

/** From here on the series are good to about 1e-14. */
const SERIES_FROM = 16;

export function logGamma(x: number): number {
  let product = 1;
  for (; x < SERIES_FROM; x++) product *= x;
  const r = 1 / (x * x);
  const series = (1 / 12 - r * (1 / 360 - r * (1 / 1260 - r / 1680))) / x;
  return (x - 0.5) * Math.log(x) - x + 0.5 * Math.log(2 * Math.PI) + series - Math.log(product);
}

export function digamma(x: number): number {
  let steps = 0;
  for (; x < SERIES_FROM; x++) steps += 1 / x;
  const r = 1 / (x * x);
  return Math.log(x) - 0.5 / x - r * (1 / 12 - r * (1 / 120 - r * (1 / 252 - r / 240))) - steps;
}
