// Orthogonal matrices from which a slower, more accurate method can start.

import type { Block } from '../../bindings/block.js';
import { clone } from '../../bindings/workspace.js';
import { orthogonalize } from '../numerics/orthogonal.js';
import { symmetricFit } from './fastica/schemes.js';
import type { WhiteProblem } from './ica.js';
import { scanPairs } from './pair-scan.js';

/** The user's start, made orthogonal. */
export function givenRotation({ start }: WhiteProblem): Block | undefined {
  return start && orthogonalize(clone(start));
}

/** A rough symmetric FastICA. */
export function fastICAStart(problem: WhiteProblem): Block {
  return symmetricFit(problem, 'tanh', { maxIterations: 30, tolerance: 1e-4, rough: true }).unmixing;
}

/** The same, with the pairs that tanh cannot separate freed by a scan of their entropy. */
export function scannedStart(problem: WhiteProblem): Block {
  const w = fastICAStart(problem);
  problem.report('checking pairs', 0, 1);
  scanPairs(w, problem.white, problem.random);
  return w;
}
