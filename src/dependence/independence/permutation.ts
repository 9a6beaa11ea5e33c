import type { Reporter } from '../../core/diagnostics.js';

/** Equal statistics can differ in their last digits when the rows are added up in another order. */
const TIE = 1e-9;
export const MOST_PERMUTATIONS = 10_000_000;

/** The p-value is (1 + the null draws at or above the observed statistic)/(1 + all draws), which is never 0. */
export function monteCarloTest(
  observed: number,
  draws: number,
  drawNull: () => number,
  report: Reporter,
): { pValue: number; nullValues: Float64Array } {
  const nullValues = new Float64Array(draws).map((_, draw) => {
    if (draw % 16 === 0) report('permuting', draw, draws);
    return drawNull();
  });
  const reached = nullValues.filter((value) => value >= observed - TIE * Math.abs(observed) - 1e-15).length;
  return { pValue: (1 + reached) / (1 + draws), nullValues };
}

export function monteCarloPValue(observed: number, draws: number, drawNull: () => number, report: Reporter): number {
  return monteCarloTest(observed, draws, drawNull, report).pValue;
}
