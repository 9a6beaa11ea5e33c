// Hard labels: solves the relaxation, and rounds it.

import type { Block } from '../../../../bindings/block.js';
import { symmetricEigen } from '../../../../bindings/factorizations.js';
import { multiply, multiplyByOwnTranspose } from '../../../../bindings/products.js';
import { centerRows, dot, multiplyEntries, rowSums, scale } from '../../../../bindings/vector.js';
import { allocate } from '../../../../bindings/workspace.js';
import { notConverged, reporter } from '../../../core/diagnostics.js';
import { count, MercerError } from '../../../core/errors.js';
import { argMin } from '../../../core/lists.js';
import type { Random } from '../../../core/random.js';
import { solveByAdmm } from './admm.js';
import type { Bisection } from './bisection.js';
import { solveLowRank } from './low-rank.js';
import type { MaximumVolumeOptions } from './options.js';
import { asBlock, shifted, type Symmetric } from './symmetric.js';

const MOST_ROWS = { 'low-rank': 1000, admm: 200 };
const DRAWS = 200;

export function requireHardSize(caller: string, rows: number, { solver, similarity }: MaximumVolumeOptions): void {
  const name = solver === 'admm' ? 'admm' : 'low-rank';
  if (rows <= MOST_ROWS[name]) return;
  const sample =
    similarity === 'precomputed' ? '' : `, or pass maxRows: ${String(MOST_ROWS[name])} to cluster a sample`;
  throw new MercerError(
    'too-large',
    `${caller}: the solver '${name}' takes at most ${count(MOST_ROWS[name], 'row')}, and X has ${count(rows, 'row')}. Use soft labels${sample}.`,
  );
}

/** M's top eigenvector, centred, with length 1. */
function topDirection(factor: Block): Float64Array {
  const top = multiply(symmetricEigen(multiplyByOwnTranspose(factor)).vectors.row(factor.rows - 1), factor);
  centerRows(top);
  return scale(top, 1 / Math.max(1e-100, Math.sqrt(dot(top, top)))).read();
}

/** Goemans and Williamson's random cuts: of the balanced ones, or else the most nearly so, that with the most yᵀQy. */
function bestRandomCut(factor: Block, q: Block, balance: number, random: Random): Float64Array {
  const cuts = multiply(
    allocate(DRAWS, factor.rows).fillWith(() => random.normal()),
    factor,
  );
  cuts.write(cuts.read().map((entry) => (entry < 0 ? -1 : 1)));
  const gaps = rowSums(cuts).map(Math.abs);
  const allowed = Math.max(balance, Math.min(...gaps));
  const losses = rowSums(multiplyEntries(multiply(cuts, q), cuts)).map((value, k) =>
    gaps[k] <= allowed ? -value : Infinity,
  );
  return scale(cuts.row(argMin(losses)), 1 / Math.sqrt(q.rows)).read();
}

export function hardBisection(caller: string, w: Symmetric, options: MaximumVolumeOptions, random: Random): Bisection {
  const { regularization: gamma = 1e-3, cost = 1, balance = 1, tolerance = 1e-4, maxIterations, solver } = options;
  const q = asBlock(options.quadratic === 'given' ? w : shifted(w, 1, () => 1 / w.rows));
  const onIteration = (done: number, most: number): void => {
    reporter(options)('solving the relaxation', done, most);
  };
  const programme = { q, gamma, cost, balance: Math.min(balance, q.rows), tolerance, maxIterations, onIteration };
  const quick = solver === 'admm' ? undefined : solveLowRank(programme, random);
  if (!quick && (solver === 'low-rank' || q.rows > MOST_ROWS.admm)) {
    throw new MercerError(
      'invalid-option',
      `${caller}: the solver 'low-rank' does not hold at this regularization and cost. Lower the first or raise the second, or use 'admm' on at most ${count(MOST_ROWS.admm, 'row')}.`,
    );
  }
  const { factor, ...outcome } = quick ?? solveByAdmm(programme);
  return {
    ...outcome,
    responses: options.rounding === 'random' ? bestRandomCut(factor, q, balance, random) : topDirection(factor),
    solver: quick ? 'low-rank' : 'admm',
    warnings: outcome.converged ? [] : [notConverged(caller, outcome.iterations, 'Raise maxIterations or tolerance.')],
  };
}
