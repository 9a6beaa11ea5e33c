import type { Reporter } from '../../core/diagnostics.js';

/** Equal statistics can differ in their last digits when the rows are added up in another order. */
const TIE = 1e-9;

/** (1 + the null draws at or above the observed statistic)/(1 + all draws), which is never 0. */
export function monteCarloPValue(observed: number, draws: number, drawNull: () => number, report: Reporter): number {
  let reached = 0;
  for (let draw = 0; draw < draws; draw++) {
    if (draw % 16 === 0) report('permuting', draw, draws);
    if (drawNull() >= observed - TIE * Math.abs(observed) - 1e-15) reached++;
  }
  return (1 + reached) / (1 + draws);
}
